package sweep

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// An Estimate is a number that varies with the seeds.
type Estimate struct {
	Value float64 `json:"mean"`
	// Margin is half the width of a 95% confidence interval. One seed gives none.
	Margin *float64 `json:"margin,omitempty"`
}

// Mean returns the mean of at least one value, with Student's interval.
func Mean(values []float64) Estimate {
	if len(values) == 1 {
		return Estimate{Value: values[0]}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return Estimate{mean, margin(stat.StdErr(deviation, float64(len(values))), len(values))}
}

func margin(standardError float64, n int) *float64 {
	return new(standardError * distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile(0.975))
}

// Interval returns the ends of the interval, or the value twice if there is none.
func (e Estimate) Interval() (low, high float64) {
	if e.Margin == nil {
		return e.Value, e.Value
	}
	return e.Value - *e.Margin, e.Value + *e.Margin
}

// Text writes the estimate with so many decimals.
func (e Estimate) Text(decimals int) string {
	text := strconv.FormatFloat(e.Value, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	if e.Margin != nil {
		text += " ± " + strconv.FormatFloat(*e.Margin, 'f', decimals, 64)
	}
	return text
}

// String writes the estimate to three digits, or to the unit if it has more.
func (e Estimate) String() string {
	low, high := e.Interval()
	size := max(math.Abs(e.Value), (high-low)/2)
	if size == 0 {
		return e.Text(0)
	}
	return e.Text(min(max(2-int(math.Floor(math.Log10(size))), 0), 12))
}

// A Fit is the power law exp(Intercept)·T^Slope.
type Fit struct {
	Slope     Estimate
	Intercept float64
	From, To  int // the least and the greatest horizon used
}

// FitPower fits the logarithm of a metric's mean to that of the horizon, by
// least squares over the groups whose mean is positive. It needs two of them.
//
// One seed's runs at different horizons share random numbers, so the interval is
// a jackknife over whole seeds. It covers their noise, and not a curve's bend.
func FitPower(groups []Group, metric Metric) (fit Fit, ok bool) {
	groups = slices.DeleteFunc(slices.Clone(groups), func(g Group) bool { return !(stat.Mean(g.Values(metric.Of), nil) > 0) })
	if len(groups) < 2 {
		return Fit{}, false
	}
	var seeds []uint64
	logT, sums := make([]float64, len(groups)), make([]float64, len(groups))
	bySeed := make([]map[uint64]float64, len(groups))
	fit.From = math.MaxInt
	for i, g := range groups {
		fit.From, fit.To = min(fit.From, g.Horizon), max(fit.To, g.Horizon)
		logT[i], bySeed[i] = math.Log(float64(g.Horizon)), map[uint64]float64{}
		for _, record := range g.Finished {
			seeds, bySeed[i][record.Seed] = append(seeds, record.Seed), metric.Of(record)
			sums[i] += metric.Of(record)
		}
	}
	line := func(without ...uint64) (intercept, slope float64) {
		logMean := make([]float64, len(groups))
		for i := range groups {
			sum, n := sums[i], len(bySeed[i])
			for _, seed := range without {
				if x, ran := bySeed[i][seed]; ran {
					sum, n = sum-x, n-1
				}
			}
			logMean[i] = math.Log(sum / float64(n))
		}
		return stat.LinearRegression(logT, logMean, nil, false)
	}
	fit.Intercept, fit.Slope.Value = line()

	seeds = distinct(seeds)
	slopes := make([]float64, len(seeds))
	for i, seed := range seeds {
		_, slopes[i] = line(seed)
	}
	// A mean that one seed alone keeps positive leaves a NaN, and no interval.
	if spread := math.Sqrt(float64(len(seeds)-1) * stat.PopVariance(slopes, nil)); len(seeds) > 1 && spread < math.Inf(1) {
		fit.Slope.Margin = margin(spread, len(seeds))
	}
	return fit, true
}
