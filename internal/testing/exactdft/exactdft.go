// Package exactdft sums the discrete Fourier transform term by term in
// double-double arithmetic, as the yardstick for the error of fast transforms.
//
// Coefficient k of n values is Σ x[j]·exp(−2πijk/n), unscaled. Only its final
// rounding to complex128 is visible: the sum is good to about 1e-30·Σ|x[j]|.
package exactdft

// Forward returns the coefficients 0 to n/2 of x, in O(n²) time.
func Forward(x []float64) []complex128 {
	roots := unitRoots(len(x))
	coefficients := make([]complex128, len(x)/2+1)
	for k := range coefficients {
		coefficients[k] = sum(x, roots, k)
	}
	return coefficients
}

// At returns coefficient k of x, for 0 ≤ k < n, in O(n) time.
func At(x []float64, k int) complex128 {
	return sum(x, unitRoots(len(x)), k)
}

func sum(x []float64, roots []root, k int) complex128 {
	var re, im doubled
	phase := 0
	for _, value := range x {
		re = re.add(roots[phase].re.mul(doubled{hi: value}))
		im = im.add(roots[phase].im.mul(doubled{hi: value}))
		if phase += k; phase >= len(x) {
			phase -= len(x)
		}
	}
	return complex(re.hi, im.hi)
}
