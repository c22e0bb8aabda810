package programs

func (Program) Shadowing() []float64 {
	x := 1.0
	if x := x + 1; x > 1 {
		x := x * 10
		x++
	}
	for x := range 3 {
		_ = x
	}
	y, x := x+5, 7.0
	return []float64{x, y}
}

func classify(x float64) float64 {
	y := 0.0
	switch {
	case x < 0:
		return -1
	case x == 0:
	case x <= 1:
		y = 5
		if x != 1 {
			return y + x
		}
		y++
	default:
		y = 100
	}
	return y
}

func (Program) SwitchThatSometimesReturns() []float64 {
	return []float64{classify(-3), classify(0), classify(0.5), classify(1), classify(2)}
}

func sign(x int) float64 {
	y := 0.0
	switch {
	case x >= 0:
		y = 1
		return y
	default:
		return -1
	}
}

func (Program) SwitchThatAlwaysReturns() []float64 { return []float64{sign(0), sign(-1)} }

// markUntil writes its argument, and leaves two loops at once.
func markUntil(m [][]float64, stop float64) (int, bool) {
	for i := range m {
		for j := range m[i] {
			if m[i][j] == stop {
				return 10*i + j, true
			}
			m[i][j] = -m[i][j]
		}
	}
	return 0, false
}

func (Program) ReturnFromAnInnerLoop() []float64 {
	m := [][]float64{{1, 2}, {3, 4}}
	at, found := markUntil(m, 4)
	_, again := markUntil(m, 9)
	return []float64{float64(at), number(found), number(again), m[0][0], m[1][0], m[1][1]}
}

func (Program) Countdowns() []float64 {
	seen := []float64{}
	for u := 2; u >= -1; u-- {
		seen = append(seen, float64(u))
	}
	for u := 0; u >= 5; u-- {
		seen = append(seen, 99)
	}
	for i := range -2 {
		seen = append(seen, float64(i))
	}
	return seen
}

func (Program) RangeIsEvaluatedOnce() []float64 {
	x, n := []float64{5, 6}, 2
	for i := range x {
		x = append(x, float64(i))
	}
	for i := range n {
		n += i + 1
	}
	x = append(x, float64(n))
	return x
}

func (Program) ShortCircuits() []float64 {
	x, i := []float64{1}, 3
	return []float64{number(i < len(x) && x[i] > 0), number(i >= len(x) || x[i] > 0), number(!(i > 0 && (i < 2 || x[0] == 1)))}
}

func (Program) RightSidePanics() []float64 {
	x, i := []float64{1}, 3
	return []float64{number(i > 0 && x[i] > 0)}
}

func scaler(c float64) func(float64, int) float64 {
	return func(x float64, n int) float64 { return c*x + float64(n) }
}

func (Program) Closures() []float64 {
	all := []func(float64, int) float64{}
	for i := range 2 {
		all = append(all, scaler(float64(i+2)))
		all = append(all, func(float64, int) float64 { return float64(i) })
	}
	return []float64{all[0](1, 1), all[1](1, 1), all[2](1, 1), all[3](1, 1)}
}

func (Program) NilFunction() []float64 {
	all := make([]func(int) float64, 1)
	return []float64{all[0](1)}
}

func weigh(first float64, rest ...float64) float64 {
	for i, x := range rest {
		first += float64(i+1) * x
	}
	return first
}

func (Program) Variadic() []float64 {
	return []float64{weigh(1), weigh(1, 2, 3), weigh(1, []float64{4, 5}...)}
}

// Refused: n is written while this is in use
func (Program) MovingBound() []float64 {
	n := 0
	for u := 9; u >= n; u-- {
		n++
	}
	return []float64{float64(n)}
}

// Refused: u is written while this is in use
func (Program) LoopVariableIsWritten() []float64 {
	for u := 9; u >= 0; u-- {
		u--
	}
	return nil
}

// Refused: for an int u
func (Program) CountdownOfFloats() []float64 {
	for u := 1.5; u >= 0; u-- {
	}
	return nil
}

// Refused: this statement is not understood
func (Program) Break() []float64 {
	for i := range 2 {
		if i > 0 {
			break
		}
	}
	return nil
}

// Refused: default must come last
func (Program) EarlyDefault() []float64 {
	switch {
	default:
		return nil
	case true:
		return []float64{1}
	}
}

// Refused: c is written while this is in use
func (Program) CapturedVariableChanges() []float64 {
	c := 1.0
	f := func(int) float64 { return c }
	c = 2
	return []float64{f(0)}
}

func reader(x []float64) func(int) float64 { return func(i int) float64 { return x[i] } }

// Refused: may not capture x
func (Program) CapturedSliceChanges() []float64 {
	x := []float64{1}
	f := reader(x)
	x[0] = 2
	return []float64{f(0)}
}

func factorial(n int) int {
	if n == 0 {
		return 1
	}
	return n * factorial(n-1)
}

// Refused: is recursive
func (Program) Recursion() []float64 { return []float64{float64(factorial(3))} }
