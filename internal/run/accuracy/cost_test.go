package accuracy

import (
	"fmt"
	"testing"
)

// BenchmarkQuickCheck sets the time of a check beside what the model of cost expects of it.
func BenchmarkQuickCheck(b *testing.B) {
	for _, c := range []struct{ modes, members, end string }{
		{"63", "1", "3000"}, {"255", "1", "700"}, {"63", "3000", "10"}, {"255", "600", "10"}, {"255", "8", "1"}, {"1023", "8", "0.1"},
		{"[31, 31]", "1", "30"}, {"[63, 63]", "1", "0.1"}, {"[7, 7, 7]", "1", "0.1"}, {"[15, 15, 15]", "1", "20"}, {"8191", "1", "0.1"},
	} {
		r := load(b, `[equation]; g = "-u^3"; [space]; scheme = "padded"; [time]; step = 0.01; [initial]; u = "cos(x)"`,
			"space.modes="+c.modes, "ensemble.members="+c.members, "time.end="+c.end)
		b.Run(fmt.Sprint(c), func(b *testing.B) {
			for b.Loop() {
				checked(b, r, Quick)
			}
			if c, _ := planCheck(r, Quick); c.horizon() > 0 {
				b.ReportMetric(1e9*c.tariff().seconds(c.horizon(), len(c.marks)), "model-ns/op")
				b.ReportMetric(float64(c.horizon()), "steps")
			}
		})
	}
}
