// Package shell quotes the words of the command lines that spanclip prints.
package shell

import (
	"regexp"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w./:=,+-]+$`)

// Quote returns a word as a POSIX shell needs it. A plain word stays as it is.
func Quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
