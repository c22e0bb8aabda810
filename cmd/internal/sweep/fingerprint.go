package sweep

import (
	"cmp"
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// Fingerprint tells the program that runs under an outside agent's name from another.
// It covers the command, and the content of the scripts and executables that it names.
// These are read for each run, since they may be edited while the sweep goes on.
func (r Runner) Fingerprint(name string) (string, error) {
	command := r.Programs[name].Command
	key, err := stretch(command, r.Plan.ID)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	hash.Write(key)
	for _, path := range programFiles(command) {
		// An executable need not be readable. Its name in the command then stands for it.
		if file, err := os.Open(path); err == nil {
			_, err = io.Copy(hash, file)
			if err := cmp.Or(err, file.Close()); err != nil {
				return "", fmt.Errorf("reading the program of %s: %w", name, err)
			}
		}
	}
	// The letter keeps a spreadsheet from reading a fingerprint such as 1234e567 as a number.
	return "p" + hex.EncodeToString(hash.Sum(nil)[:4]), nil
}

// stretched holds the results of stretch, by command and salt.
var stretched sync.Map

// stretch hashes a command as a password is hashed, slowly and with a salt, because
// it may hold one.
func stretch(command, salt string) ([]byte, error) {
	const rounds = 200_000
	if key, found := stretched.Load([2]string{command, salt}); found {
		return key.([]byte), nil
	}
	key, err := pbkdf2.Key(sha256.New, command, []byte(salt), rounds, sha256.Size)
	if err == nil {
		stretched.Store([2]string{command, salt}, key)
	}
	return key, err
}

var (
	commandWord      = regexp.MustCompile(`'[^']*'|"[^"]*"|[^\s'";&|<>()]+`)
	sourceExtensions = strings.Fields(".bat .cmd .exe .go .jar .jl .js .lua .m .mjs .pl .ps1 .py .pyz .r .rb .sh .ts")
)

// programFiles returns the scripts and executables that a command names. Other files
// are left out, since a log or a checkpoint changes while the program does not. If the
// command names none, it returns what its first word stands for on the PATH.
func programFiles(command string) (paths []string) {
	words := commandWord.FindAllString(command, -1)
	for i := range words {
		words[i] = strings.Trim(words[i], `'"`)
		path := os.ExpandEnv(words[i])
		if rest, found := strings.CutPrefix(path, "~/"); found {
			path = filepath.Join(os.Getenv("HOME"), rest)
		}
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		if info.Mode()&0o111 != 0 || slices.Contains(sourceExtensions, strings.ToLower(filepath.Ext(path))) {
			paths = append(paths, path)
		}
	}
	first := slices.IndexFunc(words, func(word string) bool { return word != "exec" && !strings.Contains(word, "=") })
	if len(paths) == 0 && first >= 0 {
		if path, err := exec.LookPath(words[first]); err == nil {
			return []string{path}
		}
	}
	return paths
}
