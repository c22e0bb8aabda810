package choose

import (
	"slices"
	"testing"
)

func TestSmallerBytesGiveSimplerChoices(t *testing.T) {
	dice := Bytes{0, 1, 2, 3, 4, 1, 2, 9}
	got := []int{
		Signed(&dice, 2), Signed(&dice, 2), Signed(&dice, 2), Signed(&dice, 2), Between(&dice, 10, 14),
		dice.IntN(1000), OneOf(&dice, 7), OneOf(&dice, 7, 8), Between(&dice, 3, 9),
	}
	if want := []int{0, 1, -1, 2, 14, 258, 7, 8, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestShrinkFindsTheSimplestFailure(t *testing.T) {
	hasLargeEntry := func(dice Dice) *[]int {
		list := make([]int, dice.IntN(20))
		for i := range list {
			list[i] = dice.IntN(100)
		}
		if !slices.ContainsFunc(list, func(x int) bool { return x >= 3 }) {
			return nil
		}
		return &list
	}
	dice := Record(&Bytes{5, 3, 90, 12, 64, 8})
	if got := *Shrink(dice, hasLargeEntry(dice), hasLargeEntry); !slices.Equal(got, []int{3}) {
		t.Errorf("got %v, want [3]", got)
	}
}
