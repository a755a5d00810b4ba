package measure

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/qwave/qwave/kernel"
)

// Report holds the results of a run. Scripts rely on its JSON names.
type Report struct {
	Version string      `json:"version"`
	Machine Machine     `json:"machine"`
	Repeats int         `json:"repeats"`
	Step    []StepRow   `json:"step,omitempty"`
	FFT     []FFTRow    `json:"fft,omitempty"`
	Kernel  []KernelRow `json:"kernel,omitempty"`
	Scale   []ScaleRow  `json:"scale,omitempty"`
	Notes   []string    `json:"notes,omitempty"`
}

// Machine says where the figures were measured.
type Machine struct {
	CPU      string           `json:"cpu"`
	Cores    int              `json:"cores"` // that the process may use
	Platform string           `json:"platform"`
	Go       string           `json:"go"`
	Backends []kernel.Backend `json:"backends"`
	FFTW     string           `json:"fftw,omitempty"`
}

// Implementation names one of our backends, or a baseline.
type Implementation string

// The baselines.
const (
	FFTW      Implementation = "fftw"
	FFTWPairs Implementation = "fftw-pairs" // two members in one complex transform
	Gonum     Implementation = "gonum"
)

// Speedups are ratios of median times. Each is 0 where its baseline is missing.
type Speedups struct {
	OverFFTW  float64 `json:"speedup_over_fftw,omitempty"` // its fastest form
	OverGonum float64 `json:"speedup_over_gonum,omitempty"`
}

// StepRow is the cost of a step on one core.
type StepRow struct {
	Case
	Implementation Implementation `json:"implementation"`
	Nanoseconds    Figure         `json:"ns_per_member_step"`
	Rate           float64        `json:"member_steps_per_second"`
	Speedups
	// Operations counts vector instructions on whole rows, loads and stores aside. ShareOfLimit
	// is the time that they would take at the core's best rate, over the time of the step.
	Operations   float64 `json:"vector_operations_per_member_step,omitempty"`
	ShareOfLimit float64 `json:"share_of_limit,omitempty"`
	Steps        int     `json:"steps"`
	Norm         float64 `json:"norm"` // after Steps
}

// Form says how the data of a transform are held.
type Form string

// The forms.
const (
	Tile   Form = "tile"   // one sequence per SIMD lane, as the solver holds them
	Batch  Form = "batch"  // several sequences in ordinary slices
	Single Form = "single" // one sequence in a slice
)

// FFTRow is the cost and the error of a forward real transform.
type FFTRow struct {
	Length         int            `json:"length"`
	Implementation Implementation `json:"implementation"`
	Form           Form           `json:"form"`
	InstructionSet string         `json:"instruction_set,omitempty"` // of FFTW's plan
	Nanoseconds    Figure         `json:"ns_per_transform"`
	Error          float64        `json:"error"` // relative, in L²
	Speedups
}

// KernelRow is the rate of a kernel in the steps of a problem or, with no
// problem, on operands that are in cache.
type KernelRow struct {
	Problem     string         `json:"problem,omitempty"`
	ShareOfTime float64        `json:"share_of_time,omitempty"` // of the problem's kernels
	Name        string         `json:"name"`
	Backend     kernel.Backend `json:"backend"`
	Nanoseconds Figure         `json:"ns_per_iteration"`
	GFLOPS      float64        `json:"gflops"`
	ShareOfPeak float64        `json:"share_of_peak"`
}

// Sharing says what workers divide among themselves.
type Sharing string

// The ways of sharing.
const (
	AcrossMembers Sharing = "members"
	InsideMember  Sharing = "one member"
)

// ScaleRow is the throughput of a number of workers.
type ScaleRow struct {
	Case
	Backend kernel.Backend `json:"backend"`
	Sharing Sharing        `json:"sharing"`
	Workers int            `json:"workers"`
	Rate    Figure         `json:"member_steps_per_second"`
	Speedup float64        `json:"speedup"`
}

// Text lays the report out for a terminal.
func (r *Report) Text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "qwbench %s on %v\n", r.Version, r.Machine)
	fmt.Fprintf(&text, "Medians of interleaved repeats (%d each), ± half their range.\n", r.Repeats)
	for _, table := range r.Tables() {
		text.WriteString("\n" + table.Text())
	}
	if len(r.Notes) > 0 {
		text.WriteString("\nnote: " + strings.Join(r.Notes, "\nnote: ") + "\n")
	}
	return text.String()
}

func (m Machine) String() string {
	text := fmt.Sprintf("%s; cores: %d; %s, %s", m.CPU, m.Cores, m.Platform, m.Go)
	if m.FFTW != "" {
		text += "; " + m.FFTW
	}
	return text
}

// Tables returns a table for each section that was measured.
func (r *Report) Tables() []Table {
	var tables []Table
	for _, table := range slices.Concat([]Table{r.stepTable(), r.fftTable()}, r.kernelTables(), []Table{r.scaleTable()}) {
		if len(table.Rows) > 0 {
			tables = append(tables, table.withoutEmptyColumns())
		}
	}
	return tables
}

func (r *Report) stepTable() Table {
	t := Table{Title: "Steps on one core", Labels: 2,
		Header: []string{"case", "code", "ns/member-step", "member-steps/s", "vs best FFTW", "vs gonum", "operations", "of limit"}}
	for _, row := range r.Step {
		operations, share := "", "" // for a baseline
		if row.Operations > 0 {
			operations, share = Number(row.Operations), Percent(row.ShareOfLimit)
		}
		t.Add(row.Case.String(), string(row.Implementation), row.Nanoseconds.String(), Number(row.Rate),
			Ratio(row.OverFFTW), Ratio(row.OverGonum), operations, share)
	}
	return t
}

func (r *Report) fftTable() Table {
	t := Table{Title: "Forward real transforms, on one core", Labels: 3,
		Header: []string{"length", "code", "form", "ns/transform", "error", "vs FFTW", "vs gonum"}}
	for _, row := range r.FFT {
		code := string(row.Implementation)
		if row.InstructionSet != "" {
			code += " (" + row.InstructionSet + ")"
		}
		t.Add(strconv.Itoa(row.Length), code, string(row.Form), row.Nanoseconds.String(),
			fmt.Sprintf("%.1e", row.Error), Ratio(row.OverFFTW), Ratio(row.OverGonum))
	}
	return t
}

// kernelTables has a table for each problem.
func (r *Report) kernelTables() (tables []Table) {
	for i, row := range r.Kernel {
		title, time := "Kernels, on one core with their operands in cache", ""
		if row.Problem != "" {
			title, time = "Kernels in the steps of "+row.Problem, Percent(row.ShareOfTime)
		}
		if i == 0 || row.Problem != r.Kernel[i-1].Problem {
			tables = append(tables, Table{Title: title, Labels: 2, Header: []string{"kernel", "backend", "of time", "ns/iteration", "GFLOP/s", "of peak"}})
		}
		rate, share := "", "" // for a kernel that only moves data
		if row.GFLOPS > 0 {
			rate, share = Number(row.GFLOPS), Percent(row.ShareOfPeak)
		}
		tables[len(tables)-1].Add(row.Name, string(row.Backend), time, row.Nanoseconds.String(), rate, share)
	}
	return tables
}

func (r *Report) scaleTable() Table {
	t := Table{Title: "Speed-up by workers", Labels: 3,
		Header: []string{"case", "backend", "sharing", "workers", "member-steps/s", "speed-up", "efficiency"}}
	for _, row := range r.Scale {
		t.Add(row.Case.String(), string(row.Backend), string(row.Sharing), strconv.Itoa(row.Workers),
			row.Rate.String(), Ratio(row.Speedup), Percent(row.Speedup/float64(row.Workers)))
	}
	return t
}
