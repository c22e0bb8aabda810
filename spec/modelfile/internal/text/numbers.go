package text

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

var (
	commaDecimal = regexp.MustCompile(`^[+-]?\d*,\d+([eE][+-]?\d+)?$`)
	oneThousand  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2},\d{3}$`)
	wellFormed   = regexp.MustCompile(`^[+-]?[\d.]+([eE][+-]?\d+)?(/.+)?$`)
	grouped      = regexp.MustCompile(`^[+-]?\d{1,3}([,.'\pZ]\d{3})+([,.]\d+)?$`)
)

// A numberStyle learns whether a file writes decimal points or decimal commas.
// A file with both is refused, because one of them may separate thousands.
type numberStyle struct {
	point, comma sighting
	doubtful     sighting // such as 1,500, which only another comma can explain
}

// A sighting is the first number of some form.
type sighting struct {
	text string
	line int
}

func (s *sighting) note(text string, line int) {
	if s.line == 0 {
		*s = sighting{strings.Clone(text), line}
	}
}

// plain returns text with a decimal point and an ASCII minus sign.
func (n *numberStyle) plain(text string, line int) (string, error) {
	if n.point.line > 0 && strings.IndexByte(text, ',') < 0 && strings.IndexByte(text, "−"[0]) < 0 {
		return text, nil // the usual case, with nothing left to learn
	}
	text = strings.ReplaceAll(text, "−", "-")
	switch {
	case !strings.Contains(text, ","):
		if strings.Contains(text, ".") {
			n.point.note(text, line)
		}
	case oneThousand.MatchString(text):
		n.doubtful.note(text, line)
	case commaDecimal.MatchString(text):
		n.comma.note(text, line)
	default:
		return "", NotANumber(text)
	}
	switch {
	case n.point.line > 0 && n.comma.line > 0:
		return "", fmt.Errorf("%.40q on line %d has a point and %.40q on line %d a comma; use one decimal mark, and no thousands separators",
			n.point.text, n.point.line, n.comma.text, n.comma.line)
	case n.point.line > 0 && n.doubtful.line > 0:
		return "", n.doubt()
	}
	return strings.Replace(text, ",", ".", 1), nil
}

// finish returns an error if the whole file has left a comma unexplained.
func (n *numberStyle) finish() error {
	if n.doubtful.line > 0 && n.comma.line == 0 {
		return n.doubt()
	}
	return nil
}

func (n *numberStyle) doubt() error {
	text := n.doubtful.text
	return fmt.Errorf("the comma in %q on line %d could mark decimals or thousands; write %s or %s",
		text, n.doubtful.line, strings.Replace(text, ",", ".", 1), strings.Replace(text, ",", "", 1))
}

// NotANumber returns the error for text that is no number, with its likely cause.
func NotANumber(text string) error {
	if grouped.MatchString(text) {
		return fmt.Errorf("%.40q has a thousands separator; remove it", text)
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII && unicode.IsDigit(r) }) {
		return fmt.Errorf("%.40q has digits other than the ASCII 0 to 9", text)
	}
	return fmt.Errorf("%.40q is not a finite number such as -12.5 or 1e-3", text)
}
