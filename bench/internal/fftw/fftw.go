// Package fftw compiles and runs the baselines, which are C programs on FFTW.
// They are separate processes, so that the module needs neither cgo nor FFTW.
package fftw

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/qwave/qwave/bench/internal/measure"
)

//go:embed c/*.c
var sources embed.FS

// A program is a C file, and the precision that it is compiled for.
type program struct {
	source  string
	float32 bool
}

var transformProgram = program{source: "fftw_fft.c"}

// Form is a way to take a step on FFTW.
type Form program

// The forms. Those with pairs serve one dimension only.
var (
	Alone        = Form{source: "fftw_step.c"} // one member, on real transforms
	Pairs        = Form{source: "fftw_pair.c"} // two members in one complex transform
	PairsFloat32 = Form{source: "fftw_pair.c", float32: true}
)

// Baselines is a temporary folder of programs, each compiled at its first use.
type Baselines struct {
	// Version is FFTW's own, which names the instruction sets built into it.
	Version string
	folder  string
}

// Open fails where there is no C compiler or no FFTW. It honours the
// environment variables CC, CFLAGS and LDFLAGS.
func Open(ctx context.Context) (*Baselines, error) {
	folder, err := os.MkdirTemp("", "qwbench-fftw-")
	if err != nil {
		return nil, err
	}
	b := &Baselines{folder: folder}
	version, err := b.run(ctx, transformProgram, nil)
	if err != nil {
		b.Close()
		return nil, err
	}
	b.Version = strings.TrimSpace(version)
	return b, nil
}

// Close removes the programs.
func (b *Baselines) Close() { os.RemoveAll(b.folder) }

// Step takes the test problem through a number of steps. It returns the
// nanoseconds per member-step, planning excluded, and the final norm.
func (b *Baselines) Step(ctx context.Context, form Form, c measure.Case, steps int) (ns, norm float64, err error) {
	if len(c.Modes) > 1 {
		if form != Alone {
			return 0, 0, fmt.Errorf("%s serves one dimension only", form.source)
		}
		form.source = "fftw_step_nd.c"
	}
	output, err := b.run(ctx, program(form), nil, c.Modes.String(), cmp.Or(c.Points.String(), "0"), strconv.Itoa(steps), string(c.Equation))
	if err != nil {
		return 0, 0, err
	}
	if _, err := fmt.Sscan(output, &ns, &norm); err != nil {
		return 0, 0, fmt.Errorf("%s printed %q: %w", form.source, output, err)
	}
	return ns, norm, nil
}

// Transform is the outcome of timing a batch of forward transforms.
type Transform struct {
	Nanoseconds    float64      // per sequence, planning excluded
	InstructionSet string       // the widest in the plan, or "scalar"
	Coefficients   []complex128 // of the first sequence
}

// Forward times the sequences of length n that lie one after another in batch.
func (b *Baselines) Forward(ctx context.Context, n int, batch []float64) (Transform, error) {
	input, err := binary.Append(nil, binary.NativeEndian, batch)
	if err != nil {
		return Transform{}, err
	}
	output, err := b.run(ctx, transformProgram, input,
		strconv.Itoa(n), strconv.Itoa(len(batch)/n), fmt.Sprint(measure.PassLength.Seconds()))
	if err != nil {
		return Transform{}, err
	}
	words := strings.NewReader(output)
	t := Transform{Coefficients: make([]complex128, n/2+1)}
	_, err = fmt.Fscan(words, &t.Nanoseconds, &t.InstructionSet)
	for k := 0; k <= n/2 && err == nil; k++ {
		var re, im float64
		_, err = fmt.Fscan(words, &re, &im)
		t.Coefficients[k] = complex(re, im)
	}
	if err != nil {
		return Transform{}, fmt.Errorf("reading the output of %s: %w", transformProgram.source, err)
	}
	return t, nil
}

func (b *Baselines) run(ctx context.Context, p program, input []byte, arguments ...string) (string, error) {
	// Windows needs the extension, and other systems do not mind it.
	path := filepath.Join(b.folder, p.library()+"-"+p.source+".exe")
	if _, err := os.Stat(path); err != nil {
		if err := b.compile(ctx, p, path); err != nil {
			return "", err
		}
	}
	command := exec.CommandContext(ctx, path, arguments...)
	command.Stdin = bytes.NewReader(input)
	return outputOf(command)
}

func (p program) library() string {
	if p.float32 {
		return "fftw3f"
	}
	return "fftw3"
}

func (b *Baselines) compile(ctx context.Context, p program, executable string) error {
	source, err := sources.ReadFile("c/" + p.source)
	if err != nil {
		return err
	}
	path := filepath.Join(b.folder, p.source)
	if err := os.WriteFile(path, source, 0o600); err != nil {
		return err
	}
	words := strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv("CC")), "cc"))
	words = append(words, "-O3", "-march=native")
	if p.float32 {
		words = append(words, "-DFLOAT32")
	}
	words = append(words, strings.Fields(os.Getenv("CFLAGS"))...)
	words = append(words, path, "-o", executable)
	words = append(words, strings.Fields(os.Getenv("LDFLAGS"))...)
	words = append(words, "-l"+p.library(), "-lm")
	_, err = outputOf(exec.CommandContext(ctx, words[0], words[1:]...))
	return err
}

// outputOf runs a command, and puts the first line of its complaint in the error.
func outputOf(command *exec.Cmd) (string, error) {
	var complaint strings.Builder
	command.Stderr = &complaint
	output, err := command.Output()
	if err != nil {
		line, _, _ := strings.Cut(strings.TrimSpace(complaint.String()), "\n")
		return "", fmt.Errorf("%s: %s", filepath.Base(command.Path), cmp.Or(line, err.Error()))
	}
	return string(output), nil
}
