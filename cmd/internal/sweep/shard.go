package sweep

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A Shard is part Index of Count, from 1. It has every Count-th run, and so a
// fair share of the long ones.
type Shard struct{ Index, Count int }

// Whole is the shard that has every run.
var Whole = Shard{1, 1}

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(before)
	count, errCount := strconv.Atoi(after)
	if errIndex != nil || errCount != nil || index < 1 || index > count || count > MaxRuns {
		return Shard{}, errors.New("it must be I/N with I from 1 to N, such as 3/8")
	}
	return Shard{index, count}, nil
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Runs returns the numbers of the shard's runs.
func (s Shard) Runs(plan *Plan) (numbers []int) {
	for n := s.Index; n <= plan.Runs(); n += s.Count {
		numbers = append(numbers, n)
	}
	return numbers
}

const shardStem = "shard-%d-of-%d"

func (s Shard) file(extension string) string {
	return fmt.Sprintf(shardStem, s.Index, s.Count) + extension
}

// Ranges writes increasing numbers as sbatch --array reads them: "2,5-7".
func Ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first, part := i, strconv.Itoa(numbers[i])
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
