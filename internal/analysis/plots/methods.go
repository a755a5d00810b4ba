package plots

import "github.com/qwave/qwave/internal/analysis/converge"

// Methods draws the error against the time taken, with a titled panel for each study.
func Methods(titles []string, studies []converge.StepStudy) *Page {
	page := &Page{title: "Error in H²×H¹ at the end, against the time taken"}
	for i, s := range studies {
		page.panels = append(page.panels, errorPanel(titles[i], "seconds", axis{label: "error", log: true}, s.Curves,
			func(p converge.Point) float64 { return p.Seconds }))
	}
	return page
}
