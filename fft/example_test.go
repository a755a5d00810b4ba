package fft_test

import (
	"fmt"
	"log"
	"math/cmplx"

	"github.com/qwave/qwave/fft"
)

func ExampleFFT() {
	signal := []float64{3, 1, -1, 1, 3, 1, -1, 1}
	t := fft.NewFFT(len(signal))
	for i, c := range t.Coefficients(nil, signal) {
		fmt.Printf("%.3f cycles per point: %.0f\n", t.Freq(i), cmplx.Abs(c))
	}
	// Output:
	// 0.000 cycles per point: 8
	// 0.125 cycles per point: 0
	// 0.250 cycles per point: 8
	// 0.375 cycles per point: 0
	// 0.500 cycles per point: 0
}

func ExampleBatch() {
	batch, err := fft.NewBatch(3)
	if err != nil {
		log.Fatal(err)
	}
	coefficients, err := batch.Coefficients(nil, []float64{1, 2, 3, 4, 5, 6})
	if err != nil {
		log.Fatal(err)
	}
	tripled, err := batch.Sequences(nil, coefficients)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n%.0f\n", coefficients, tripled)
	// Output:
	// [(6.00+0.00i) (-1.50+0.87i) (15.00+0.00i) (-1.50+0.87i)]
	// [3 6 9 12 15 18]
}
