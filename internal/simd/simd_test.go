package simd_test

import (
	"slices"
	"testing"
	"unsafe"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

func machine() *simd.Machine {
	m := new(simd.Machine)
	kernel.Load(m, kernel.Auto)
	return m
}

func TestRowsStartOnACacheLine(t *testing.T) {
	for _, n := range []int{1, 3, 11, 100, 40000, 70000} {
		if rows := simd.Rows(n); len(rows) != n*simd.Lanes || uintptr(unsafe.Pointer(&rows[0]))%64 != 0 {
			t.Errorf("%d rows: %d numbers at %p", n, len(rows), &rows[0])
		}
	}
}

func TestCallsThatLeaveTheirSlicesAreRefused(t *testing.T) {
	m, rows := machine(), simd.Rows(100)
	four := rows[:4*simd.Lanes]
	indexed := func(offsets ...int) simd.Operand { return simd.Operand{Data: four, Index: simd.NewIndex(offsets)} }
	loop := func(body func(i int)) func() { return func() { m.Record(func() { m.Repeat(60, body) }) } }
	for name, call := range map[string]func(){
		"too many turns":    func() { m.Do(simd.Zero, 5, simd.Each(four)) },
		"one number short":  func() { m.Do(simd.Zero, 4, simd.Each(four[1:])) },
		"negative step":     func() { m.Do(simd.Zero, 2, simd.Operand{Data: four, Step: -1}) },
		"long stride":       func() { m.Do(simd.ForwardLeaf2, 1, simd.Same(four), simd.Operand{Data: four, Stride: 25}) },
		"far index":         func() { m.Do(simd.MoveGather, 2, simd.Each(four), indexed(0, 25)) },
		"short index":       func() { m.Do(simd.MoveGather, 2, simd.Each(four), indexed(0)) },
		"missing operand":   func() { m.Do(simd.Move, 1, simd.Each(four)) },
		"last turn of loop": loop(func(i int) { m.Do(simd.Zero, 42, simd.Each(rows).From(i)) }),
		"uneven loop":       loop(func(i int) { m.Do(simd.Zero, 1, simd.Each(rows).From(i*i%7)) }),
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s: no panic", name)
				}
			}()
			call()
		}()
		m = machine()
	}
}

func TestATapeOfNestedLoopsRepeatsTheCallsItStandsFor(t *testing.T) {
	const side = 60
	m, from := machine(), simd.Rows(side*side)
	for i := range from {
		from[i] = float64(i)
	}
	addTransposed := func(to []float64) {
		m.Repeat(side, func(i int) {
			m.Repeat(side, func(j int) {
				m.Do(simd.Total, 1, simd.Each(to).From(i*side+j), simd.Each(from).From(j*side+i))
			})
		})
	}
	got, want := simd.Rows(side*side), simd.Rows(side*side)
	tape := m.Record(func() { addTransposed(got) })
	if slices.Max(got) != 0 {
		t.Fatal("recording ran a kernel")
	}
	for range 2 {
		tape.Play()
		addTransposed(want)
	}
	if !slices.Equal(got, want) || got[simd.Lanes] != 2*side*simd.Lanes {
		t.Error("the tape differs from the direct calls")
	}
}
