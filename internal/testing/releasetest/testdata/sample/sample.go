// Package sample has one export of each kind.
package sample

import "github.com/qwave/qwave/internal/testing/releasetest/testdata/sample/internal/hidden"

type Kind string

const Fast Kind = "fast"

var Default Kind

type Plan struct {
	Size    int
	scratch []float64
}

func New(size int, kinds ...Kind) (plan *Plan, err error) { return }
func (Plan) Len() int                                     { return 0 }
func (*Plan) Reset()                                      {}

// These make an internal type public.
type Options = hidden.Args

func Configure(Options) {}
func Leak() hidden.Args { return hidden.Args{} }

// These are no API.
var Table map[string]func(*hidden.Args)

func Load([]*hidden.Args)      {}
func (*Plan) Bind(hidden.Args) {}
func (*Plan) grow()            {}
