package text

import (
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/spanclip/spanclip/spec"
)

// floatID matches how programs write an id that passed through a float: 3.0,
// 1e+05, 3.000000000000000000e+00. Ids such as 007 or 1e5 are left as words.
var floatID = regexp.MustCompile(`^-?\d+(\.0+|(\.\d+)?[eE][+-]\d{1,2})$`)

var plainSigns = strings.NewReplacer("−", "-", "\ufeff", "")

// CleanID undoes what saving a file does to an id: stray white space, accents
// stored apart from their letters, and whole numbers written as floats.
func CleanID(id string) string {
	if !strings.ContainsFunc(id, func(r rune) bool { return r < '0' || r > '9' }) {
		return id
	}
	id = norm.NFC.String(strings.Join(strings.Fields(plainSigns.Replace(id)), " "))
	if floatID.MatchString(id) {
		if n, err := spec.ParseNumber(id); err == nil && n.Rat().IsInt() {
			return n.Rat().RatString()
		}
	}
	return id
}

// WholeNumber reads an integer, even one written as a float.
func WholeNumber(text string) (int, bool) {
	i, err := strconv.Atoi(text)
	if err != nil {
		i, err = strconv.Atoi(CleanID(text))
	}
	return i, err == nil
}
