package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
)

// Number writes x for a chart, with a power of ten if it is long.
func Number(x float64) string {
	return notation(math.Abs(x) >= 1e4 || math.Abs(x) < 1e-3)(x)
}

func notation(long bool) func(float64) string {
	if long {
		return scientific
	}
	return func(x float64) string { return minus(strconv.FormatFloat(x, 'g', 10, 64)) }
}

func scientific(x float64) string {
	if x == 0 {
		return "0"
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 9, 64), "e")
	power, _ := strconv.Atoi(exponent)
	digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	return minus(strings.TrimPrefix(fmt.Sprintf("%s×10^{%d}", digits, power), "1×"))
}

func minus(number string) string { return strings.ReplaceAll(number, "-", "−") }

// apply sets up an axis for data from low to high. The two may be equal. They are
// infinite if there are no data.
func (a Axis) apply(axis *plot.Axis, low, high float64) {
	axis.Label.Text, axis.Padding = a.Label, 0
	restyle := func(style *text.Style) { style.Font, style.Handler = bodyText.Font, bodyText.Handler }
	restyle(&axis.Label.TextStyle)
	restyle(&axis.Tick.Label)
	axis.Label.Padding, axis.Tick.Length = 4, 4
	if low > high {
		low, high = 1, 1
	}
	if a.Log {
		room := max(math.Pow(high/low, 0.03), math.Sqrt(4*low/high))
		axis.Min, axis.Max = low/room, high*room
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
		return
	}
	room := 0.03 * (high - low)
	if room == 0 {
		room = max(math.Abs(high)/2, 1)
	}
	axis.Min, axis.Max, axis.Tick.Marker = low-room, high+room, plot.TickerFunc(linearTicks)
}

// linearTicks are 3 to 6 multiples of 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 6 {
			step *= factor
		}
	}
	label := notation(max(-low, high) >= 1e5 || step < 1e-4)
	for i := range 7 {
		if x := (math.Ceil(low/step) + float64(i)) * step; x <= high {
			ticks = append(ticks, plot.Tick{Value: x, Label: label(x)})
		}
	}
	return ticks
}

// logTicks label the powers of ten, and 2 and 5 times them on a short axis.
func logTicks(low, high float64) (ticks []plot.Tick) {
	decades := math.Log10(high / low)
	every, label := int(decades/9)+1, notation(high >= 1e4 || low < 1e-3)
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit <= 9 && (digit == 1 || decades < 7); digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%every == 0 || (digit == 2 || digit == 5) && decades < 2 {
				tick.Label = label(tick.Value)
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
