package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/cmd/internal/sweep"
)

// splice puts each block of text into the page, between the comments
// <!-- begin NAME --> and <!-- end NAME -->.
func splice(path string, blocks map[string]string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page := string(content)
	for name, text := range blocks {
		begin, end := "<!-- begin "+name+" -->\n", "<!-- end "+name+" -->"
		before, rest, _ := strings.Cut(page, begin)
		_, after, found := strings.Cut(rest, end)
		if !found {
			return fmt.Errorf("%s lacks the markers of %s", path, name)
		}
		page = before + begin + text + end + after
	}
	return os.WriteFile(path, []byte(page), 0o666)
}

// A table is rows of cells, the first being the header.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

func (t table) String() string {
	var b strings.Builder
	for i, row := range t {
		b.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			b.WriteString(strings.Repeat("|---", len(row)) + "|\n")
		}
	}
	return b.String()
}

func code(name string) string { return "`" + name + "`" }

// rounded writes x as a table does a mean.
func rounded(x float64) string { return sweep.Estimate{Value: x}.String() }

// fraction writes 0.25 as 1/4.
func fraction(x float64) string {
	if x > 0 && x < 1 {
		return fmt.Sprintf("1/%g", 1/x)
	}
	return fmt.Sprint(x)
}

// power writes a round number as 10⁶ or 5·10⁴.
func power(n int) string {
	digits := strconv.Itoa(n)
	return strings.TrimPrefix(digits[:1]+"·10", "1·") + string([]rune("⁰¹²³⁴⁵⁶⁷⁸⁹")[len(digits)-1])
}

// each applies f to every element.
func each[E, R any](list []E, f func(E) R) []R {
	results := make([]R, len(list))
	for i, x := range list {
		results[i] = f(x)
	}
	return results
}
