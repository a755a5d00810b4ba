//go:build linux

package main

import (
	"fmt"

	"github.com/qwave/qwave/bench/internal/fftw"
	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
)

// float32 sets whole commands in both precisions beside FFTW's pairs in single precision.
func (l *lab) float32() (measure.Table, error) {
	t := measure.Table{Header: []string{"Problem", "float64", "float32", "FFTW, pairs in float32", "Over float64", "Over FFTW"}, Labels: 1}
	var gains, leads []float64
	for _, c := range typicalEnsembles {
		agreement := &workload.Agreement{Float32: true}
		ns, err := l.best(4, l.perMemberStep(c, agreement), l.perMemberStep(c, agreement, set("time.precision", "float32")),
			l.baseline(fftw.PairsFloat32, c, l.scaled(ensembleSteps), agreement))
		if err != nil {
			return t, fmt.Errorf("%v: %w", c, err)
		}
		gains, leads = append(gains, ns[0]/ns[1]), append(leads, ns[2]/ns[1])
		t.Add(c.String(), measure.Number(ns[0]), measure.Number(ns[1]), measure.Number(ns[2]), times(ns[0]/ns[1]), times(ns[2]/ns[1]))
	}
	t.Add("Geometric mean", "", "", "", times(measure.GeometricMean(gains)), times(measure.GeometricMean(leads)))
	return t, nil
}
