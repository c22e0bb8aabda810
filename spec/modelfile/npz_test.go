package modelfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
)

const npyMagic = "\x93NUMPY"

// forest is the model of testdata/models/numpy/write.py.
const forest = `0 0 0: 0=1/10 1=9/10
0 1 -1: 0=1
1 0 2: 0=1/5 2=4/5
1 1 3: 0=1/2 1=1/2
2 0 40: 0=3/10 2=7/10
2 1 5: 1=1
`

const thirds = "0 0 0: 0=1/3 1=1/3 2=1/3\n1 0 0: 0=1/3 1=1/3 2=1/3\n2 0 0: 0=1/3 1=1/3 2=1/3\n"

var gapped = strings.Replace(forest, "1 0 2: 0=1/5 2=4/5\n", "", 1)

var npzModels = map[string]string{
	"toolbox": forest, "compressed": forest, "fortran": forest, "float32": forest, "big-endian": forest,
	"quantecon": forest, "unnamed-toolbox": forest, "unnamed-quantecon": forest, "float16": forest, "matlab": forest,
	"rewards-transposed": forest, "other-names": forest, "costs": forest, "unnamed-cubes": forest, "pair-form": forest,

	"zero-row": gapped, "nan-row": gapped, "thirds-float16": thirds, "thirds-rounded": thirds,
	"done-states":   strings.ReplaceAll(forest, " 2=", " 3=") + "3 0 0: 3=1\n3 1 0: 3=1\n",
	"square-matlab": "0 0 1: 0=1\n0 1 0: 0=1/4 1=3/4\n1 0 0: 0=1/2 1=1/2\n1 1 1: 0=1/2 1=1/2\n",
	"linear":        "0 0 1/2: 0=1\n0 1 1: 1=1/4 2=3/4\n1 0 3/4: 0=1/2 1=1/8 2=3/8\n2 0 1/2: 0=1\n2 1 1/2: 0=1\n",

	"reward-by-state":      strings.NewReplacer(" 0:", " 1:", " -1:", " 1:", " 3:", " 2:", " 40:", " 200:", " 5:", " 200:").Replace(forest),
	"reward-by-transition": strings.NewReplacer(" 0:", " 9/10:", " -1:", " 9:", " 2:", " 23/5:", " 3:", " 25/2:", " 40:", " 37/5:", " 5:", " 16:").Replace(forest),
	"unavailable":          gapped,
	"boolean":              "0 0 1: 1=1\n1 0 0: 0=1\n",
	"thirds":               thirds,
}

func TestFilesThatNumPyWrote(t *testing.T) {
	for name, want := range npzModels {
		t.Run(name, func(t *testing.T) { wantModel(t, fixture(t, "numpy/"+name+".npz"), Options{}, want) })
	}
	for name, want := range map[string]string{
		"bad-nan.npz":     "state 1, action 0: the probability of state 0 is NaN",
		"bad-reward.npz":  "state 1, action 0: the reward is +Inf",
		"bad-sum.npz":     "state 0, action 0: the probabilities sum to 0.9,",
		"bad-zero.npz":    "state 0 has no action",
		"bad-shape.npz":   "R[6] fit no layout",
		"bad-names.npz":   "any of first, second could be the rewards",
		"bad-unnamed.npz": "any of arr_0, arr_1 could be the transitions",
		"bad-pickle.npz":  "array P: it holds pickled Python objects",
		"bad-complex.npz": "dtype <c16",
		"only-P.npy":      "np.savez",
	} {
		wantRefusal(t, fixture(t, "numpy/"+name), Options{}, want)
	}
}

func TestLayoutIsNeverGuessed(t *testing.T) {
	square := fixture(t, "numpy/square.npz")
	wantRefusal(t, square, Options{}, "fit both layouts; give Options.Layout")
	wantModel(t, square, Options{Layout: "pymdptoolbox"}, "0 0 1: 0=1\n0 1 0: 0=1/4 1=3/4\n1 0 0: 0=1/2 1=1/2\n1 1 1: 1=1\n")
	wantModel(t, square, Options{Layout: "QuantEcon"}, "0 0 1: 0=1\n0 1 0: 0=1/2 1=1/2\n1 0 0: 0=1/4 1=3/4\n1 1 1: 1=1\n")
	wantRefusal(t, fixture(t, "numpy/toolbox.npz"), Options{Layout: "quantecon"}, "do not fit Options.Layout quantecon")
	wantModel(t, square, Options{Layout: "[S,A,S]:action,state"}, "0 0 1: 0=1\n0 1 0: 0=1/2 1=1/2\n1 0 0: 0=1/4 1=3/4\n1 1 1: 1=1\n")
	wantModel(t, fixture(t, "numpy/next-first.npz"), Options{Layout: "next,state,action"}, forest)
	wantRefusal(t, fixture(t, "numpy/next-first.npz"), Options{}, "Options.Layout gives another order")

	wantRefusal(t, fixture(t, "numpy/linear.npz"), Options{Layout: "action,state,feature"}, "fit no layout")
	wantRefusal(t, fixture(t, "numpy/linear.npz"), Options{Layout: "feature,next"}, "do not fit")
	wantModel(t, fixture(t, "numpy/linear.npz"), Options{Layout: "state,action,feature:next,feature"}, npzModels["linear"])

	cube := fixture(t, "numpy/square-by-transition.npz")
	wantNotes(t, cube, Options{}, "were read as [action,state,next]")
	wantModel(t, cube, Options{}, "0 0 0: 0=1\n0 1 19/4: 0=1/4 1=3/4\n1 0 5/2: 0=1/2 1=1/2\n1 1 13/2: 0=1/2 1=1/2\n")
	wantModel(t, cube, Options{Layout: "quantecon"}, "0 0 0: 0=1\n0 1 5/2: 0=1/2 1=1/2\n1 0 19/4: 0=1/4 1=3/4\n1 1 13/2: 0=1/2 1=1/2\n")
}

func TestNotesOnArrays(t *testing.T) {
	for name, notes := range map[string][]string{
		"toolbox":            nil,
		"quantecon":          {"arrays not used: beta, note"},
		"other-names":        {"moves was read as the transitions", "outlay was read as the rewards", "d_0 was read as the start", "not used: policy"},
		"costs":              {"T was read as the transitions", "holds costs"},
		"rewards-transposed": {"R[2,3] was read as [action,state]"},
		"square-matlab":      {"were read as [state,next,action]"},
	} {
		wantNotes(t, fixture(t, "numpy/"+name+".npz"), Options{}, notes...)
	}
	wantModel(t, fixture(t, "numpy/bad-names.npz"), Options{RewardModel: "second"}, forest)
}

func TestEveryHeaderOfTheFormat(t *testing.T) {
	P, R := members(t, "toolbox")
	for _, header := range []string{
		"{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3, 3)}",
		`{"shape":(2,3,3,),"fortran_order":False,"descr":"float64"}`,
		"{ 'fortran_order' : False ,\n u'descr': u'=d', 'shape': (2L, 3L, 3L) }" + strings.Repeat(" ", 150),
	} {
		length := string([]byte{byte(len(header) + 1), 0})
		for _, start := range []string{"\x01\x00" + length, "\x02\x00" + length + "\x00\x00", "\x03\x00" + length + "\x00\x00"} {
			wantModel(t, pack(t, npyMagic+start+header+"\n"+P[len(P)-18*8:], R), Options{}, forest)
		}
	}
}

func TestWriteNPZ(t *testing.T) {
	for _, file := range []string{
		strings.NewReplacer(`"2/3"`, "0.7", `"1/3"`, "0.3", `"comment"`, `"start": "worn", "comment"`).Replace(fixture(t, "machine.json")),
		`{"transitions": [[[1, 0], [0.5, 0.5]], [[0.1, 0.9], [0, 1]]], "rewards": [[1, 2], [3, 4]], "states": ["é", "二"]}`,
		`{"features": [[[0.8, 0.01], null], [[0.8, -0.01], [0.8, 0]]], "mu": [[0.625, 0.625], [25, -25]], "theta": [1, 0]}`,
	} {
		m := mustRead(t, file, Options{})
		var npz, want, got bytes.Buffer
		if err := errors.Join(WriteNPZ(&npz, m), WriteJSON(&want, m)); err != nil {
			t.Fatal(err)
		}
		if err := WriteJSON(&got, mustRead(t, npz.String(), Options{})); err != nil || got.String() != want.String() {
			t.Errorf("%s\ncame back as\n%s, %v", &want, &got, err)
		}
	}
}

// members returns the first two arrays of an archive, as .npy files.
func members(tb testing.TB, name string) (first, second string) {
	tb.Helper()
	data := fixture(tb, "numpy/"+name+".npz")
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		tb.Fatal(err)
	}
	var contents [2]string
	for i := range contents {
		member, err := archive.File[i].Open()
		if err != nil {
			tb.Fatal(err)
		}
		content, err := io.ReadAll(member)
		if err != nil {
			tb.Fatal(err)
		}
		contents[i] = string(content)
	}
	return contents[0], contents[1]
}

// pack archives two arrays under the names that savez gives to unnamed ones.
func pack(tb testing.TB, first, second string) string {
	tb.Helper()
	return zipped(tb, files{"arr_0": first, "arr_1": second})
}

func TestDamagedArchives(t *testing.T) {
	P, R := members(t, "toolbox")
	whole := pack(t, P, R)
	wantModel(t, whole, Options{}, forest)
	for file, want := range map[string]string{
		whole[:len(whole)-30]: "damaged or cut off",
		strings.Replace(whole, "\x9a\x99\x99\x99", "\x9b\x99\x99\x99", 1): "checksum",
		pack(t, P[:len(P)-8], R):                          "do not fill its shape",
		pack(t, strings.Replace(P, "}", " ", 1), R):       "not a NumPy array",
		pack(t, "\x93NUMPY\x02\x00\xff\xff\xff\xff{}", R): "not a NumPy array",
		pack(t, strings.Replace(P, "(2, ", "(0, ", 1), R): "holds nothing",

		pack(t, strings.Replace(P, "3, 3), }        ", "99999, 99999), }", 1), R): "above the limit",
	} {
		wantRefusal(t, file, Options{}, want)
	}
}

// FuzzNPZ mutates the arrays as well as the archive, whose checksum would
// otherwise stop nearly every input.
func FuzzNPZ(f *testing.F) {
	for name := range npzModels {
		first, second := members(f, name)
		f.Add(first, second, false)
	}
	for _, name := range []string{"compressed", "linear", "pair-form", "done-states"} {
		f.Add(fixture(f, "numpy/"+name+".npz"), "", false)
	}
	f.Fuzz(func(t *testing.T, first, second string, quantEcon bool) {
		file, layout := first, ""
		if second != "" {
			file = pack(t, first, second)
		}
		if quantEcon {
			layout = "quantecon"
		}
		if m, err := readString(file, Options{Layout: layout, MaxBytes: 1e6}); err == nil {
			checkRoundTrip(t, m)
		}
	})
}
