package modelfile

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// npyFile writes an array whose axes are letters of s, a and n.
func npyFile(f form, m sample, axes string, value func(s, a, next int) float64) string {
	return npyOfSize(f, map[rune]int{'s': m.states, 'a': m.actions, 'n': m.states}, axes, value)
}

func npyOfSize(f form, size map[rune]int, axes string, value func(s, a, next int) float64) string {
	shape, count := "", 1
	for _, axis := range axes {
		shape, count = fmt.Sprint(shape, size[axis], ","), count*size[axis]
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s)}\n", f["dtype"], f["fortran"], shape)
	data := append([]byte(npyMagic+"\x01\x00"), byte(len(header)), 0)
	data = append(data, header...)
	fastestFirst := []rune(axes)
	if f["fortran"] == "False" {
		slices.Reverse(fastestFirst)
	}
	for element := range count {
		at := map[rune]int{}
		for _, axis := range fastestFirst {
			at[axis], element = element%size[axis], element/size[axis]
		}
		if x := value(at['s'], at['a'], at['n']); f["dtype"] == "<f8" {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		} else {
			data = binary.BigEndian.AppendUint32(data, math.Float32bits(float32(x)))
		}
	}
	return string(data)
}

func zipped(tb testing.TB, arrays files) string {
	tb.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name + ".npy"})
		if err == nil {
			_, err = io.WriteString(w, arrays[name])
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

func TestEveryFormOfNPZ(t *testing.T) {
	folder := t.TempDir()
	eachForm(t, func(t *testing.T, f form, random *rand.Rand) {
		axes := strings.Replace(f["rewards"], "same", f["layout"], 1)
		m := newSample(random, 3, map[string]int{"S>A": 2, "S=A": 3}[f["size"]], []string{1: "state", 2: "pair", 3: "transition"}[len(axes)])
		sign, name := 1.0, "R"
		if random.IntN(2) == 0 {
			sign, name = -1, "costs"
		}
		// Rewards by state cannot bar an action, so its row is then all 0.
		mark := [][2]float64{{0, 0}, {1.0 / 3, math.Inf(-1)}, {math.NaN(), math.NaN()}}[random.IntN(min(3, 2*len(axes)-1))]
		arrays := files{"P": npyFile(f, m, f["layout"], func(s, a, next int) float64 {
			if s == 1 && a == m.actions-1 {
				return mark[0]
			}
			return append(slices.DeleteFunc(slices.Clone(m.steps), func(x sampleStep) bool { return x.s != s || x.a != a || x.next != next }), sampleStep{})[0].prob
		})}
		rewards := files{name: npyFile(f, m, axes, func(s, a, next int) float64 {
			for _, x := range m.steps {
				if x.s == s && x.a == a && (x.next == next || len(axes) < 3) {
					return sign * float64(m.reward(x))
				}
			}
			return sign * mark[1] // of a step that cannot happen
		})}
		arrays["start_distribution"] = npyFile(f, m, "s", func(s, _, _ int) float64 { return map[bool]float64{true: 0.5, false: 0.25}[s == m.start] })

		content, opts := files{}, Options{}
		shownBySums := f["layout"] == "sna" && axes != "as"
		if f["size"] == "S=A" && !shownBySums || f["layout"] == "nas" {
			opts.Layout = f["layout"] + ":" + axes
		}
		if f["place"] == "file" {
			content["r"], opts.RewardFiles[0] = zipped(t, rewards), "r"
		} else {
			maps.Copy(arrays, rewards)
		}
		content["m"] = zipped(t, arrays)
		m.check(t, folder, content, "m", opts)
	}, "layout: asn san sna nas", "size: S>A S=A", "rewards: s sa as same", "fortran: False True", "dtype: <f8 >f4", "place: archive file")
}

// Both QuantEcon's pair form and a linear model with one feature for each pair have a row
// of probabilities and a reward for each pair, here in a random order along the axis a.
func TestEveryFormOfNPZByPair(t *testing.T) {
	folder := t.TempDir()
	eachForm(t, func(t *testing.T, f form, random *rand.Rand) {
		m := newSample(random, 3, 2, "state+transition")
		m.start = 0
		pairs := m.pairs()
		random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
		byPair := func(axes string, value func(p []sampleStep, next int) float64) string {
			return npyOfSize(f, map[rune]int{'a': len(pairs), 'n': m.states}, axes, func(_, i, next int) float64 { return value(pairs[i], next) })
		}
		to := func(p []sampleStep, next int) sampleStep {
			return map[int]sampleStep{p[0].next: p[0], p[1].next: p[1]}[next]
		}
		prob := func(p []sampleStep, next int) float64 { return to(p, next).prob }
		means := byPair("a", func(p []sampleStep, _ int) float64 { return m.meanReward(p) })
		arrays := files{
			"Q": byPair("an", prob), "R": means,
			"s_indices": byPair("a", func(p []sampleStep, _ int) float64 { return float64(p[0].s) }),
			"a_indices": byPair("a", func(p []sampleStep, _ int) float64 { return float64(p[0].a) }),
		}
		if features, mu, isLinear := strings.Cut(f["form"], ","); isLinear {
			arrays = files{"mu": byPair(mu, prob), "theta": means}
			arrays["features"] = npyOfSize(f, map[rune]int{'s': m.states, 'a': m.actions, 'n': len(pairs)}, features, func(s, a, i int) float64 {
				return map[bool]float64{true: 1}[pairs[i][0].s == s && pairs[i][0].a == a]
			})
		} else if f["form"] == "byTransition" {
			arrays["R"] = byPair("an", func(p []sampleStep, next int) float64 { return float64(m.reward(to(p, next))) })
		}
		m.check(t, folder, files{"m": zipped(t, arrays)}, "m", Options{})
	}, "form: byPair byTransition san,an san,na asn,an asn,na", "fortran: False True", "dtype: <f8 >f4")
}
