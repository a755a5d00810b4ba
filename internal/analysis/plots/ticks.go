package plots

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// linearTicks marks about five multiples of 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64) []plot.Tick {
	exponent := int(math.Floor(math.Log10((high - low) / 6)))
	spacing := math.Pow10(exponent)
	for _, factor := range []float64{1, 2, 5, 10} {
		if (high-low)/(factor*spacing) <= 6.5 {
			spacing *= factor
			exponent += int(factor / 10)
			break
		}
	}
	size := int(math.Floor(math.Log10(max(-low, high))))
	var ticks []plot.Tick
	first := math.Ceil(low/spacing - 1e-9)
	for i := range 8 {
		v := (first + float64(i)) * spacing
		if v > high+1e-9*spacing {
			break
		}
		label := strconv.FormatFloat(v, 'f', max(0, -exponent), 64)
		switch {
		case v == 0:
			label = "0"
		case size < -3 || size > 5:
			label = strconv.FormatFloat(v, 'e', size-exponent, 64)
		}
		ticks = append(ticks, plot.Tick{Value: min(max(v, low), high), Label: typeset(label)})
	}
	return ticks
}

// logTicks marks at most eight powers of ten, and more values on a short axis.
func logTicks(low, high float64) []plot.Tick {
	first, last := int(math.Floor(math.Log10(low))), int(math.Ceil(math.Log10(high)))
	decades := math.Log10(high / low)
	if decades < 0.7 {
		return linearTicks(low, high)
	}
	stride := int(decades/8) + 1
	if stride > 3 {
		stride = (stride + 4) / 5 * 5
	}
	var ticks []plot.Tick
	for exponent := first; exponent <= last; exponent++ {
		for digit := 1; digit <= 9 && (digit == 1 || decades < 5); digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(exponent)}
			if (digit == 1 && exponent%stride == 0) || (decades < 2 && (digit == 2 || digit == 5)) {
				tick.Label = fmt.Sprintf("%de%d", digit, exponent)
				if first >= -4 && last <= 5 {
					tick.Label = strconv.FormatFloat(tick.Value, 'f', max(0, -exponent), 64)
				} else if exponent == 0 {
					tick.Label = strconv.Itoa(digit)
				}
				tick.Label = typeset(tick.Label)
			}
			if low <= tick.Value && tick.Value <= high && (stride <= 5 || tick.Label != "") {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// typeset tidies the exponent and the signs of a formatted number.
var typeset = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace
