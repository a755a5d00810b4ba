package tile_test

import (
	"slices"
	"testing"
	"unsafe"

	"github.com/qwave/qwave/internal/tile"
	"github.com/qwave/qwave/kernel"
)

func machine() *tile.Machine {
	m := new(tile.Machine)
	kernel.Load(m, kernel.Auto)
	return m
}

func TestRowsStartOnACacheLine(t *testing.T) {
	for _, n := range []int{1, 3, 11, 100, 40000, 70000} {
		if rows := tile.Rows(n); len(rows) != n*tile.Lanes || uintptr(unsafe.Pointer(&rows[0]))%64 != 0 {
			t.Errorf("%d rows: %d numbers at %p", n, len(rows), &rows[0])
		}
	}
}

func TestCallsThatLeaveTheirSlicesAreRefused(t *testing.T) {
	m, rows := machine(), tile.Rows(100)
	four := rows[:4*tile.Lanes]
	indexed := func(offsets ...int) tile.Operand { return tile.Operand{Data: four, Index: tile.NewIndex(offsets)} }
	loop := func(body func(i int)) func() { return func() { m.Record(func() { m.Repeat(60, body) }) } }
	for name, call := range map[string]func(){
		"too many turns":    func() { m.Do(tile.Zero, 5, tile.Each(four)) },
		"one number short":  func() { m.Do(tile.Zero, 4, tile.Each(four[1:])) },
		"negative step":     func() { m.Do(tile.Zero, 2, tile.Operand{Data: four, Step: -1}) },
		"long stride":       func() { m.Do(tile.ForwardLeaf2, 1, tile.Same(four), tile.Operand{Data: four, Stride: 25}) },
		"far index":         func() { m.Do(tile.MoveGather, 2, tile.Each(four), indexed(0, 25)) },
		"short index":       func() { m.Do(tile.MoveGather, 2, tile.Each(four), indexed(0)) },
		"missing operand":   func() { m.Do(tile.Move, 1, tile.Each(four)) },
		"last turn of loop": loop(func(i int) { m.Do(tile.Zero, 42, tile.Each(rows).From(i)) }),
		"uneven loop":       loop(func(i int) { m.Do(tile.Zero, 1, tile.Each(rows).From(i*i%7)) }),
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
	m, from := machine(), tile.Rows(side*side)
	for i := range from {
		from[i] = float64(i)
	}
	addTransposed := func(to []float64) {
		m.Repeat(side, func(i int) {
			m.Repeat(side, func(j int) {
				m.Do(tile.Total, 1, tile.Each(to).From(i*side+j), tile.Each(from).From(j*side+i))
			})
		})
	}
	got, want := tile.Rows(side*side), tile.Rows(side*side)
	tape := m.Record(func() { addTransposed(got) })
	if slices.Max(got) != 0 {
		t.Fatal("recording ran a kernel")
	}
	for range 2 {
		tape.Play()
		addTransposed(want)
	}
	if !slices.Equal(got, want) || got[tile.Lanes] != 2*side*tile.Lanes {
		t.Error("the tape differs from the direct calls")
	}
}
