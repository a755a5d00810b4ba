//go:build linux

package main

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// neon estimates the speed on arm64 with no such machine. qemu lists the instructions
// that the kernels execute in one step, and llvm-mca runs them through its model of a core.
func (l *lab) neon() (measure.Table, error) {
	t := measure.Table{Header: []string{"Problem", "NEON", "Vector pipes busy", "Portable", "Speed-up"}, Labels: 1}
	program, err := l.buildForARM()
	if err != nil {
		return t, err
	}
	cases := typicalEnsembles
	if l.short {
		cases = []measure.Case{cubic(7)}
	}
	for _, c := range cases {
		var models [2]coreModel
		for i, backend := range []kernel.Backend{kernel.NEON, kernel.Portable} {
			step, err := l.traceStep(program, c, backend)
			if err == nil {
				models[i], err = l.model(program, step)
			}
			if err != nil {
				return t, fmt.Errorf("%v on %s: %w", c, backend, err)
			}
		}
		fast, slow := models[0], models[1]
		t.Add(c.String(), measure.Number(fast.cycles/simd.Lanes), fmt.Sprintf("%.0f%%", 100*fast.busy),
			measure.Number(slow.cycles/simd.Lanes), times(slow.cycles/fast.cycles))
	}
	return t, nil
}

var typicalEnsembles = []measure.Case{galerkin(64), padded(85), cubic(255)}

// An armProgram is a build of the program traced, with the machine code of its kernels.
type armProgram struct {
	path  string
	start uint64
	code  []byte
	// ranges lists the kernels' addresses as qemu takes them.
	ranges []string
}

func (l *lab) buildForARM() (*armProgram, error) {
	p := &armProgram{path: filepath.Join(l.folder, "traced")}
	if _, err := l.tool(nil, "env", "GOARCH=arm64", "CGO_ENABLED=0", "go", "build", "-o", p.path,
		"github.com/qwave/qwave/bench/internal/figures/traced"); err != nil {
		return nil, err
	}
	file, err := elf.Open(p.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text := file.Section(".text")
	symbols, err := file.Symbols()
	if err != nil {
		return nil, err
	}
	for _, prefix := range []string{"/kernel/asm.", "/kernel/portable."} {
		low, high := uint64(math.MaxUint64), uint64(0)
		for _, s := range symbols {
			if elf.ST_TYPE(s.Info) == elf.STT_FUNC && strings.Contains(s.Name, prefix) {
				low, high = min(low, s.Value), max(high, s.Value+s.Size)
			}
		}
		p.ranges = append(p.ranges, fmt.Sprintf("%#x..%#x", low, high-1))
	}
	p.start = text.Addr
	p.code, err = text.Data()
	return p, err
}

// tool runs a program, and returns what it prints.
func (l *lab) tool(input []byte, name string, args ...string) ([]byte, error) {
	var complaints bytes.Buffer
	command := exec.CommandContext(l.ctx, name, args...)
	command.Stdin, command.Stderr = bytes.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %.500s", name, err, &complaints)
	}
	return output, nil
}

// traceStep returns the addresses of one step: what a run has that one of a step less lacks.
func (l *lab) traceStep(p *armProgram, c measure.Case, backend kernel.Backend) ([]uint64, error) {
	short, err := l.trace(p, workload.Job(c, simd.Lanes, 3), backend)
	if err != nil {
		return nil, err
	}
	long, err := l.trace(p, workload.Job(c, simd.Lanes, 4), backend)
	if err != nil {
		return nil, err
	}
	for len(short) > 0 && len(long) > len(short) && short[len(short)-1] == long[len(long)-1] {
		short, long = short[:len(short)-1], long[:len(long)-1]
	}
	if len(long) <= len(short) {
		return nil, errors.New("the trace shows no step")
	}
	return long[len(short):], nil
}

func (l *lab) trace(p *armProgram, job string, backend kernel.Backend) ([]uint64, error) {
	// A signal would make qemu list the interrupted block twice.
	log, err := l.tool(nil, "qemu-aarch64", "-E", "GODEBUG=asyncpreemptoff=1", "-d", "exec,nochain",
		"-dfilter", strings.Join(p.ranges, ","), "-D", os.Stdout.Name(), p.path, string(backend), job)
	var blocks []uint64
	for line := range bytes.Lines(log) { // Trace 0: HOST [BASE/ADDRESS/FLAGS/FLAGS] NAME
		if fields := bytes.SplitN(line, []byte("/"), 3); len(fields) == 3 && bytes.HasPrefix(line, []byte("Trace")) {
			address, err := strconv.ParseUint(string(fields[1]), 16, 64)
			if err != nil {
				return nil, err
			}
			blocks = append(blocks, address)
		}
	}
	return p.instructions(blocks), err
}

// instructions spells out qemu's blocks. One ends at a branch or at the end of a page,
// or is cut short for its length, and then the next starts inside it.
func (p *armProgram) instructions(blocks []uint64) (addresses []uint64) {
	const page = 4096
	for i, start := range blocks {
		last := start
		target, branches := p.branch(last)
		for !branches && (last+4)%page != 0 {
			last += 4
			target, branches = p.branch(last)
		}
		if next := blocks[min(i+1, len(blocks)-1)]; start < next && next <= last && next != target {
			last = next - 4
		}
		for address := start; address <= last; address += 4 {
			addresses = append(addresses, address)
		}
	}
	return addresses
}

// branch reports whether an instruction branches, and gives the target if the instruction holds it.
func (p *armProgram) branch(address uint64) (target uint64, branches bool) {
	word := binary.LittleEndian.Uint32(p.code[address-p.start:])
	relative := func(first, bits int) uint64 { return address + 4*uint64(int32(word<<(32-first-bits))>>(32-bits)) }
	switch {
	case word&0x7c000000 == 0x14000000: // B, BL
		return relative(0, 26), true
	case word&0xff000000 == 0x54000000, word&0x7e000000 == 0x34000000: // B.cond; CBZ, CBNZ
		return relative(5, 19), true
	case word&0x7e000000 == 0x36000000: // TBZ, TBNZ
		return relative(5, 14), true
	}
	return 0, word&0xfe000000 == 0xd6000000 // BR, BLR, RET
}

// A coreModel is what llvm-mca makes of some instructions on a Neoverse V2.
type coreModel struct {
	cycles float64
	busy   float64 // the mean share of them for which the four vector pipes work
}

var (
	totalCycles = regexp.MustCompile(`Total Cycles: +(\d+)`)
	vectorPipe  = regexp.MustCompile(`(?m)^(\[\d+\]) +- V2UnitV\d$`)
	pressures   = regexp.MustCompile(`Resource pressure per iteration:\n(.*)\n(.*)`)
)

func (l *lab) model(p *armProgram, addresses []uint64) (m coreModel, err error) {
	var words bytes.Buffer
	for _, address := range addresses {
		word := p.code[address-p.start:]
		fmt.Fprintln(&words, word[0], word[1], word[2], word[3])
	}
	listing, err := l.tool(words.Bytes(), "llvm-mc-19", "--disassemble", "-triple=aarch64")
	if err != nil {
		return m, err
	}
	report, err := l.tool(listing, "llvm-mca-19", "-mtriple=aarch64", "-mcpu=neoverse-v2", "-iterations=1", "-instruction-info=false")
	if err != nil {
		return m, err
	}
	cycles, pipes, table := totalCycles.FindSubmatch(report), vectorPipe.FindAllSubmatch(report, -1), pressures.FindSubmatch(report)
	if cycles == nil || len(pipes) == 0 || table == nil {
		return m, fmt.Errorf("cannot read the report of llvm-mca: %.500s", report)
	}
	m.cycles, _ = strconv.ParseFloat(string(cycles[1]), 64)
	// The columns are of a fixed width, which long figures overrun. Each has two decimals.
	figures := regexp.MustCompile(`\d+\.\d\d|-`).FindAll(table[2], -1)
	for i, unit := range bytes.Fields(table[1]) {
		for _, pipe := range pipes {
			if bytes.Equal(unit, pipe[1]) && i < len(figures) {
				pressure, _ := strconv.ParseFloat(string(figures[i]), 64)
				m.busy += pressure / m.cycles / float64(len(pipes))
			}
		}
	}
	return m, nil
}
