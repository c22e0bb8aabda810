package modelfile

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A rewardFile is a file of PRISM's rewards.
type rewardFile struct {
	path   string
	number int // of its reward structure, if its name has one, as in robot2.trew
}

// rewardTitles has the title of the section that each kind of file holds.
var rewardTitles = map[string]string{".srew": stateRewards, ".rews": stateRewards, ".trew": transitionRewards, ".rewt": transitionRewards}

// stem returns NAME if the model is NAME.tra.
func (r *prismReader) stem() (stem string, ok bool) {
	return strings.TrimSuffix(r.path, filepath.Ext(r.path)), extensionOf(r.path) == ".tra"
}

// rewardFilesBeside returns NAME.srew and NAME.trew, and then the files of several
// reward structures, which PRISM calls NAME1.srew, NAME2.srew and so on.
func (r *prismReader) rewardFilesBeside() (files []rewardFile) {
	stem, ok := r.stem()
	if !ok {
		return nil
	}
	for _, extension := range []string{".srew", ".trew"} {
		if exists(stem + extension) {
			files = append(files, rewardFile{path: stem + extension})
		}
	}
	folder, name := filepath.Split(stem)
	entries, _ := os.ReadDir(filepath.Clean(folder)) // a folder may let its files be read, and not be listed
	for _, entry := range entries {
		extension := filepath.Ext(entry.Name())
		digits, ok := strings.CutPrefix(strings.TrimSuffix(entry.Name(), extension), name)
		number, _ := smallID(digits)
		ok = ok && number > 0 && (extension == ".srew" || extension == ".trew")
		for i := range digits { // dice2.srew and dice21.srew are those of dice2.tra, if there is one
			ok = ok && !exists(stem+digits[:i+1]+".tra")
		}
		if ok {
			files = append(files, rewardFile{folder + entry.Name(), number})
		}
	}
	slices.SortStableFunc(files, func(x, y rewardFile) int { return cmp.Compare(x.number, y.number) })
	return files
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// readRewardFiles reads the reward files that the options name, or else those that
// PRISM's -importmodel NAME.all would.
func (r *prismReader) readRewardFiles() error {
	beside := r.rewardFilesBeside()
	files := beside
	r.rewardsBeside = !r.hasRewardFile()
	var others []string // in another format, which assemble reads
	if r.hasRewardFile() {
		r.rewards, files = nil, nil
		for _, path := range r.takeRewardFiles() {
			if hasPRISMContent(path) {
				files = append(files, rewardFile{path: path})
			} else {
				others = append(others, path)
			}
		}
		copy(r.RewardFiles[:], others)
	} else if len(beside) > 0 && beside[0].number == 0 {
		files = slices.DeleteFunc(slices.Clone(beside), func(f rewardFile) bool { return f.number > 0 })
	}
	if files != nil && others != nil {
		return errors.New("PRISM's reward files cannot be combined with a file in another format")
	}
	for _, file := range files {
		r.current = file
		if err := r.readFile(file.path, rewardTitles[extensionOf(file.path)]); err != nil {
			return err
		}
	}
	var unused []string
	for _, file := range beside {
		if !slices.ContainsFunc(files, func(read rewardFile) bool { return sameFile(read.path, file.path) }) {
			unused = append(unused, file.path)
		}
	}
	if unused != nil {
		r.note("reward files beside the model that were not used: %s; to add a .srew and a .trew file, give %s for each", some(unused), r.Names.RewardFiles)
	}
	return nil
}

func sameFile(path, other string) bool {
	x, errX := os.Stat(path)
	y, errY := os.Stat(other)
	return errX == nil && errY == nil && os.SameFile(x, y)
}

// readLabelFile takes the start from NAME.lab, unless it is known already.
func (r *prismReader) readLabelFile() error {
	stem, ok := r.stem()
	path := stem + ".lab"
	if !ok || r.Start != "" || r.initial != nil || !exists(path) {
		return nil
	}
	if err := r.readFile(path, "Labels"); err != nil {
		return err
	}
	if len(r.initial) > 0 && r.initial[0] != 0 {
		r.note("the start state, %d, was read from %s", r.initial[0], path)
	}
	return nil
}

// hasPRISMContent looks into a regular file. A pipe, which can be read only
// once, is taken to be PRISM's.
func hasPRISMContent(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return true
	}
	is := false
	err := open(path, func(file io.Reader) error {
		in, err := new(Options).decodeText(file)
		is = isPRISM(content{text: in})
		return err
	})
	return err == nil && is
}

func (r *prismReader) readFile(path, title string) error {
	return r.openOther(path, func(file io.Reader) error {
		in, err := r.decodeText(&bounded{file, maxFileBytes, errTooLarge})
		if err != nil {
			return err
		}
		return r.readSections(in, title)
	})
}
