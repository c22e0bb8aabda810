package exact

import (
	"math/big"

	"github.com/spanclip/spanclip/spec/internal/decimal"
)

// A Sum adds up products of finite numbers. Decimals are added as
// integers, which spares big.Rat a greatest common divisor for each term.
// Its value is digits·10^power + fractions.
type Sum struct {
	digits    big.Int
	power     int
	fractions *big.Rat

	x, y, term big.Int // scratch
}

func (s *Sum) reset() {
	s.digits.SetInt64(0)
	s.power, s.fractions = 0, nil
}

// Add adds x.
func (s *Sum) Add(x Number) { s.AddProduct(x, Number{Float: 1}) }

// AddProduct adds x·y.
func (s *Sum) AddProduct(x, y Number) {
	if x.Sign() == 0 || y.Sign() == 0 {
		return
	}
	dx, xIsDecimal := x.decimal()
	dy, yIsDecimal := decimal.Decimal{Digits: 1}, true
	if y != (Number{Float: 1}) {
		dy, yIsDecimal = y.decimal()
	}
	if !xIsDecimal || !yIsDecimal {
		term := x.Rat()
		term.Mul(term, y.Rat())
		if s.fractions != nil {
			term.Add(term, s.fractions)
		}
		s.fractions = term
		return
	}
	term := s.term.Mul(s.x.SetUint64(dx.Digits), s.y.SetUint64(dy.Digits))
	if power := dx.Power + dy.Power; power > s.power {
		term = s.x.Mul(term, powerOfTen(power-s.power))
	} else {
		s.lowerPower(power)
	}
	if dx.Negative != dy.Negative {
		term.Neg(term)
	}
	s.digits.Add(&s.digits, term)
}

// lowerPower rewrites the sum with the given power, if that is lower.
func (s *Sum) lowerPower(power int) {
	if power < s.power {
		s.digits.Set(s.y.Mul(&s.digits, powerOfTen(s.power-power)))
		s.power = power
	}
}

// Rat returns the sum in a new big.Rat.
func (s *Sum) Rat() *big.Rat {
	sum := new(big.Rat).SetFrac(&s.digits, powerOfTen(-s.power))
	if s.fractions != nil {
		sum.Add(sum, s.fractions)
	}
	return sum
}

var smallPowersOfTen = func() (powers [64]*big.Int) {
	powers[0] = big.NewInt(1)
	for i := range powers[1:] {
		powers[i+1] = new(big.Int).Mul(powers[i], big.NewInt(10))
	}
	return powers
}()

// powerOfTen returns 10^n for n ≥ 0. The result must not be changed.
func powerOfTen(n int) *big.Int {
	if n < len(smallPowersOfTen) {
		return smallPowersOfTen[n]
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil)
}
