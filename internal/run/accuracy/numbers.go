package accuracy

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
)

// power is xʸ with the same bits on every CPU, which a chosen step needs and math.Pow lacks.
func power(x, y float64) float64 {
	return expr.Apply("exp", expr.Mul(expr.Number(y), expr.Apply("log", expr.Variable("x")))).Eval(map[string]float64{"x": x})
}

// scientific splits a positive number into a mantissa in [1, 10) and a power of ten.
func scientific(v float64) (mantissa float64, exponent int) {
	digits, tens, _ := strings.Cut(strconv.FormatFloat(v, 'e', 12, 64), "e")
	mantissa, _ = strconv.ParseFloat(digits, 64)
	exponent, _ = strconv.Atoi(tens)
	return mantissa, exponent
}

// decimal is the number that a job file would give for digits·10^exponent.
func decimal(digits, exponent int) float64 {
	v, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", digits, exponent), 64)
	return v
}

// roundStep rounds down to 1, 2, 2.5, 4 or 5 times a power of ten, which divide most intervals.
func roundStep(v float64) float64 {
	mantissa, exponent := scientific(v)
	for _, tenths := range []int{50, 40, 25, 20} {
		if 10*mantissa >= float64(tenths) {
			return decimal(tenths, exponent-1)
		}
	}
	return decimal(1, exponent)
}

// threeDigits returns the nearest numbers of three digits that are at most and at least v.
func threeDigits(v float64) (below, above float64) {
	mantissa, exponent := scientific(v)
	digits := int(float64(100*mantissa) + 1e-10)
	if below = decimal(digits, exponent-2); below >= v*(1-1e-12) {
		return below, below
	}
	return below, decimal(digits+1, exponent-2)
}

// figure writes an error: as a percentage where people think of it as one.
func figure(v float64) string {
	switch {
	case v >= 10:
		return fmt.Sprintf("%.1e", v)
	case v >= 0.1:
		return fmt.Sprintf("%.0f%%", 100*v)
	case v >= errorLimit:
		return fmt.Sprintf("%.1f%%", 100*v)
	case v == 0:
		return "0"
	}
	return strings.Replace(fmt.Sprintf("%.1e", v), "e-0", "e-", 1)
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
