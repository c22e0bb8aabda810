package modelfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// plainName matches a column's name that needs no quotes in a shell.
var plainName = regexp.MustCompile(`^[\pL_][\pL\d_.]*$`)

// guessColumns returns a value for Options.Columns that may suit a file. The word
// COLUMN stands where there is no guess.
func guessColumns(in text.Text, needsRewards bool) string {
	sample := text.Sample(in, listColumns)
	find := func(role int) int {
		return slices.IndexFunc(sample, func(c text.SampleColumn) bool { return c.Match == role })
	}
	var free []int
	for i, c := range sample {
		if c.Match < 0 && (i > 0 || !isIndex(sample)) {
			free = append(free, i)
		}
	}
	// assign gives a role, unless it has a column, to the first free one that fits.
	assign := func(role int, fits func(cells []string) bool) {
		i := slices.IndexFunc(free, func(i int) bool { return fits(sample[i].Cells) })
		if find(role) < 0 && i >= 0 {
			sample[free[i]].Match = role
			free = slices.Delete(free, i, i+1)
		}
	}
	assign(listDone, areFlags)
	assign(listProb, areProbabilities)

	roles := []int{listState, listAction, listNext, listProb}
	if find(listCost) >= 0 && find(listReward) < 0 {
		roles = append(roles, listCost)
	} else if needsRewards {
		roles = append(roles, listReward)
	}
	open := slices.DeleteFunc(slices.Clone(roles), func(role int) bool { return find(role) >= 0 })
	if sample != nil && len(free) < len(open) && find(listAction) < 0 { // a Markov chain
		isAction := func(role int) bool { return role == listAction }
		roles, open = slices.DeleteFunc(roles, isAction), slices.DeleteFunc(open, isAction)
	}
	for _, role := range open {
		assign(role, func(cells []string) bool { return role != listProb || within01(cells) })
	}
	if find(listDone) >= 0 {
		roles = append(roles, listDone)
	}

	items := make([]string, len(roles))
	for k, role := range roles {
		place := "COLUMN"
		if i := find(role); i >= 0 && plainName.MatchString(sample[i].Name) {
			place = sample[i].Name
		} else if i >= 0 {
			place = strconv.Itoa(i + 1)
		}
		items[k] = listColumns[role].Names[0] + "=" + place
	}
	return strings.Join(items, ",")
}

// isIndex reports whether the first column numbers the rows, as pandas and R do.
func isIndex(sample []text.SampleColumn) bool {
	if name := sample[0].Name; name == "" && sample[1].Name != "" || strings.HasPrefix(name, "Unnamed") {
		return true
	}
	first, ok := text.WholeNumber(append(sample[0].Cells, "")[0])
	for i, cell := range sample[0].Cells {
		ok = ok && cell == strconv.Itoa(first+i)
	}
	return ok && len(sample) > 5 && !areFlags(sample[len(sample)-1].Cells)
}

func areFlags(cells []string) bool {
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool {
		return !strings.EqualFold(cell, "true") && !strings.EqualFold(cell, "false")
	})
}

// areProbabilities needs a fraction among the cells, since ids may be 0 and 1 too.
func areProbabilities(cells []string) bool {
	return within01(cells) && slices.ContainsFunc(cells, func(cell string) bool {
		_, whole := text.WholeNumber(cell)
		return !whole
	})
}

func within01(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		n, err := spec.ParseNumber(strings.Replace(cell, ",", ".", 1))
		return err != nil || n.Sign() < 0 || n.Float64() > 1
	})
}
