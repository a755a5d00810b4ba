package converge

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
)

// Title says what the errors are.
func (s *Study) Title() string {
	title := fmt.Sprintf("Error in H²×H¹ at t = %.6g", s.End)
	if s.Order != 2 {
		title += fmt.Sprintf(", methods composed to order %d", s.Order)
	}
	return title
}

// Title says how the errors were measured. The study must have runs.
func (s ModesStudy) Title() string {
	return fmt.Sprintf("In K, with step %s, against K = %v", formatStep(s.Curve[0].Step), s.Reference)
}

// Tables returns the study as text.
func (s *Study) Tables() string {
	const mostColumns = 5 // of methods, to fit a terminal
	var text strings.Builder
	fmt.Fprintf(&text, "%s, with the observed order\n", s.Title())
	for _, study := range s.InStep {
		fmt.Fprintf(&text, "\nK = %v\n", study.Modes)
		for curves := range slices.Chunk(study.Curves, mostColumns) {
			writeTable(&text, "step", curves, func(p Point) string { return formatStep(p.Step) })
		}
		r := study.Reference
		fmt.Fprintf(&text, "  reference: %s at order %d with step %s, accurate to %.1e%s\n",
			r.Method, r.Order, formatStep(r.Step), r.Uncertainty, study.margin())
	}
	if curve := s.InModes.Curve; len(curve) > 0 {
		fmt.Fprintf(&text, "\n%s\n", s.InModes.Title())
		writeTable(&text, "K", []Curve{curve}, func(p Point) string { return p.Modes.String() })
	}
	if slices.ContainsFunc(slices.Concat(s.StepPoints(), s.InModes.Curve), isLimited) {
		text.WriteString("\n~ marks an error too close to rounding, or to the accuracy of the reference, to be known to 1%.\n")
	}
	return text.String()
}

func isLimited(p Point) bool { return p.Limited }

// margin compares the reference's uncertainty with the smallest error.
func (s StepStudy) margin() string {
	smallest := math.Inf(1)
	for _, p := range slices.Concat(s.Curves...) {
		if p.Error < smallest {
			smallest = p.Error
		}
	}
	if math.IsInf(smallest, 1) || smallest <= s.Reference.Uncertainty {
		return ""
	}
	return fmt.Sprintf(" (%.2g%% of the smallest error)", 100*s.Reference.Uncertainty/smallest)
}

func writeTable(w io.Writer, heading string, curves []Curve, label func(Point) string) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%s\t", heading)
	for _, curve := range curves {
		fmt.Fprintf(table, "%s\torder\t", curve[0].Method)
	}
	for row, first := range slices.MaxFunc(curves, func(a, b Curve) int { return len(a) - len(b) }) {
		fmt.Fprintf(table, "\n%s\t", label(first))
		for _, curve := range curves {
			if row >= len(curve) {
				fmt.Fprint(table, "\t\t")
				continue
			}
			fmt.Fprintf(table, "  %s\t%s\t", formatError(curve[row]), formatOrder(curve[row].Order))
		}
	}
	fmt.Fprintln(table)
	table.Flush()
}

// formatStep writes 1/n as a fraction, unless n is a multiple of 5: such a step
// was most likely given as a decimal.
func formatStep(step float64) string {
	if n := math.Round(1 / step); n > 1 && n < 1e9 && math.Abs(n*step-1) < 1e-12 && int(n)%5 != 0 {
		return fmt.Sprintf("1/%.0f", n)
	}
	return fmt.Sprintf("%.4g", step)
}

func formatError(p Point) string {
	switch {
	case math.IsNaN(p.Error):
		return "failed"
	case p.Limited:
		return fmt.Sprintf("~%.1e", p.Error)
	}
	return fmt.Sprintf("%.3e", p.Error)
}

func formatOrder(order float64) string {
	if math.IsNaN(order) {
		return "-"
	}
	return fmt.Sprintf("%.2f", order)
}

// Warnings says where the study falls short, each with its remedy.
func (s *Study) Warnings() []string {
	var warnings []string
	points, failed := s.StepPoints(), 0
	for _, p := range points {
		if math.IsNaN(p.Error) && !p.Unasked {
			failed++
		}
	}
	if failed > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d runs overflowed or lost hyperbolicity where the reference did not; "+
			"at those steps use a method that held, or take smaller steps", failed, len(points)))
	}
	for _, study := range s.InStep {
		// Below this, it is rounding that limits the reference, and nothing helps.
		const aboveRounding = 1e-8
		if study.Reference.Uncertainty > aboveRounding && slices.ContainsFunc(slices.Concat(study.Curves...), isLimited) {
			warnings = append(warnings, fmt.Sprintf("K = %v: the reference is accurate to %.1e only; "+
				"try smaller --steps, or an earlier end with --set time.end=…", study.Modes, study.Reference.Uncertainty))
		}
	}
	if len(s.InModes.Curve) == 0 {
		warnings = append(warnings, "there is no study in K, since its reference failed; try smaller --steps")
	}
	return warnings
}

// StepPoints lists the runs of the study in the step, by K, method and step.
func (s *Study) StepPoints() []Point {
	var points []Point
	for _, study := range s.InStep {
		points = append(points, slices.Concat(study.Curves...)...)
	}
	return points
}

// WriteCSV writes a row per point. An unknown error or order is left empty.
func WriteCSV(w io.Writer, points []Point) error {
	rows := [][]string{{"method", "modes", "step", "error", "order", "seconds"}}
	for _, p := range points {
		step := strconv.FormatFloat(p.Step, 'f', -1, 64)
		rows = append(rows, []string{p.Method, p.Modes.String(), step, decimal(p.Error, 7), decimal(p.Order, 5), decimal(p.Seconds, 3)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// decimal writes at least the given significant digits, without an exponent.
func decimal(v float64, digits int) string {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return ""
	case v == 0:
		return "0"
	}
	leading := int(math.Floor(math.Log10(math.Abs(v))))
	return strconv.FormatFloat(v, 'f', max(0, digits-1-leading), 64)
}
