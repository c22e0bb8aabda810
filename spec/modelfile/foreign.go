package modelfile

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"
)

// This file recognizes formats that are not read, and says how to convert each.

var (
	errMATLAB      = errors.New(`the file is MATLAB's or Octave's .mat, which is not read; convert it in Python with m = scipy.io.loadmat(file); np.savez("model.npz", P=m["P"], R=m["R"])`)
	errSparse      = errors.New(`the file is a sparse matrix from scipy.sparse.save_npz, which is not read; convert it with np.savez("model.npz", P=scipy.sparse.load_npz(file).toarray().reshape(S, A, S), R=R) if each row is a state and an action, or write its entries as CSV`)
	errPETSc       = errors.New(`the file is a PETSc binary, which is not read; load it in Python with PetscBinaryIO or petsc4py, and save dense arrays with np.savez("model.npz", P=P, R=R), or write its entries as CSV`)
	errPickle      = errors.New("the file is a Python pickle, which is never read; use np.savez(file, P=P, R=R), or json.dump(env.P, file)")
	errSpreadsheet = errors.New("the file is a spreadsheet; save it as CSV")
	errStormTra    = errors.New("the file is Storm's explicit .tra, which is not read; convert it with storm --explicit FILE.tra FILE.lab --exportbuild model.drn, adding any --staterew and --transrew")
	errOtherTra    = errors.New("the file lacks the line of counts that begins PRISM's .tra; if it is Storm's explicit .tra, convert it with storm --explicit FILE.tra FILE.lab --exportbuild model.drn")
	errTar         = errors.New("the file is a tar archive; unpack it with tar -xf FILE, and give the model that it holds")
	errRData       = errors.New("the file is R's .rds or .RData, which is not read; load it in R, and use write.csv")
	errPOMDP       = errors.New("the file is in the POMDP format, which is not read; to solve its fully observed MDP, write its transitions and rewards as CSV with the columns state, action, next_state, probability and reward")
)

var foreignMagic = []struct {
	magic string
	err   error
}{
	{"\x1f\x8b", errors.New("the file is compressed with gzip; unpack it first, or if it is R's .rds or .RData, use write.csv")},
	{"\x28\xb5\x2f\xfd", errors.New("the file is compressed with zstd; unpack it first")},
	{"7z\xbc\xaf", errors.New("the file is a 7z archive; unpack it first")},
	{"X\n\x00\x00\x00", errRData}, {"RDX2\n", errRData}, {"RDX3\n", errRData},
	{"ARROW1\x00", errors.New(`the file is Arrow or Feather, which is not read; convert it with pandas.read_feather(file).to_csv("model.csv")`)},
	{"version https://git-lfs", errors.New("the file is only a Git LFS pointer; fetch its content with git lfs pull")},
	{"\xfd7zXZ", errors.New("the file is compressed with xz; unpack it first")},
	{"PK\x03\x04", errors.New("the file is a zip archive or a spreadsheet; save it as CSV")},
	{"\x93NUMPY", errors.New("the file is a NumPy array; save it as CSV")},
	{"\xd0\xcf\x11\xe0", errSpreadsheet},
	{"\x80\x02", errPickle}, {"\x80\x03", errPickle}, {"\x80\x04", errPickle}, {"\x80\x05", errPickle},
	{"MATLAB 5.0 MAT-file", errMATLAB},
	{"MATLAB 7.3 MAT-file", errors.New(`the file is MATLAB's .mat of version 7.3, which is not read; save it again with -v7, and convert it in Python with m = scipy.io.loadmat(file); np.savez("model.npz", P=m["P"], R=m["R"])`)},
	{"# Created by Octave", errors.New(`the file is Octave's text, which is not read; save it again with -v7, and convert it in Python with m = scipy.io.loadmat(file); np.savez("model.npz", P=m["P"], R=m["R"])`)},
	{"\x89HDF", errors.New(`the file is HDF5, which is not read; load it with h5py, and use np.savez("model.npz", P=P, R=R)`)},
	{"PAR1\x15", errors.New(`the file is Parquet, which is not read; convert it with pandas.read_parquet(file).to_csv("model.csv")`)},
	{"%%MatrixMarket", errors.New(`the file is a Matrix Market matrix, which is not read; load it with scipy.io.mmread, and save dense arrays with np.savez("model.npz", P=P, R=R)`)},
	// The class ids of a matrix and a vector, as 32-bit and as 64-bit integers.
	{"\x00\x12\x7b\x50", errPETSc}, {"\x00\x00\x00\x00\x00\x12\x7b\x50", errPETSc},
	{"\x00\x12\x7b\x4e", errPETSc}, {"\x00\x00\x00\x00\x00\x12\x7b\x4e", errPETSc},
}

// foreignBytes recognizes a format by its first bytes.
func foreignBytes(head []byte) error {
	const tarMark, bzip2Mark = 257, 4 // where these formats have their marks
	at := func(offset int, marks ...string) bool {
		return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(head[min(offset, len(head)):], []byte(mark)) })
	}
	switch {
	case at(tarMark, "ustar\x00", "ustar  \x00"):
		return errTar
	case at(0, "BZh") && at(bzip2Mark, "1AY&SY"):
		return errors.New("the file is compressed with bzip2; unpack it first")
	}
	for _, format := range foreignMagic {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return format.err
		}
	}
	return nil
}

var foreignPatterns = []struct {
	pattern *regexp.Regexp
	err     error
}{
	{regexp.MustCompile(`(?m)^\s*(discount\s*:\s*[\d.]|values\s*:\s*(reward|cost)|<pomdpx)`), errPOMDP},
	{regexp.MustCompile(`(?m)^\s*(endmodule\b|module\s+\w+\s*$)`), errors.New("the file is in the PRISM language, which is not read; build it with prism FILE -exportmodel model.all, and give model.tra")},
	{regexp.MustCompile(`"jani-version"\s*:`), errors.New("the file is a JANI model, which is not read; build it with storm --jani FILE --buildfull --exportbuild model.drn")},
	{regexp.MustCompile(`^(\s*(#|//).*\n)*\s*(?i:(mdp|dtmc|ctmc|ma)\s*\n(\s*(#|//).*\n)*\s*\d+\s|STATES\s+\d+\s+TRANSITIONS\s)`), errStormTra},
	{regexp.MustCompile(`^\s*\w+\s*=\s*sparse\(\d+,\s*\d+\);`), errors.New("the file is PRISM's MATLAB form, which is not read; export the model again without -exportmatlab or the option matlab")},
	{regexp.MustCompile(`^(#.*\n)*\s*(#DECLARATION\s|\d+="\w+"|\([\w,]+\)\n\d+:\()`), errors.New("the file holds a model checker's labels or states; give the .tra file as the model")},
	{regexp.MustCompile(`^\s*digraph\s`), errors.New("the file is a Graphviz drawing, which is not read; export the model as PRISM's .tra or Storm's .drn")},
}

// foreignText recognizes a text format by how the file begins.
func foreignText(head string) error {
	for _, format := range foreignPatterns {
		if format.pattern.MatchString(head[:min(len(head), 8<<10)]) {
			return format.err
		}
	}
	return nil
}

// foreignArchive recognizes a zip file by the names of its members.
func foreignArchive(names []string) error {
	has := map[string]bool{}
	for _, name := range names {
		has[strings.ToLower(name[strings.LastIndexByte(name, '/')+1:])] = true
	}
	switch {
	case has["[content_types].xml"] || has["mimetype"]:
		return errSpreadsheet
	case has["format"] && has["shape"] && has["data"]:
		return errSparse
	case has["data.pkl"]:
		return errors.New("the file is from torch.save, which is never read; use np.savez(file, P=P.numpy(), R=R.numpy())")
	}
	return nil
}
