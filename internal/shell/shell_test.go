package shell

import (
	"os/exec"
	"testing"
)

func TestAShellReadsBackEachWord(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no POSIX shell")
	}
	words := []string{"", "linear:dim=2,seed=1", "it's", "données.csv", "$HOME", "{a,b}"}
	for c := rune(1); c < 128; c++ {
		words = append(words, string(c), "a"+string(c)+"b")
	}
	line, want := "printf '[%s]'", ""
	for _, word := range words {
		line, want = line+" "+Quote(word), want+"["+word+"]"
	}
	if got, err := exec.Command("sh", "-c", line).Output(); err != nil || string(got) != want {
		t.Errorf("the shell read %q (%v), want %q", got, err, want)
	}
}
