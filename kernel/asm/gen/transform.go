package main

// The sizes with straight-line code. Package packedfft builds every length from them.
var (
	leafSizes = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 23, 24, 25, 27, 29, 30, 31, 32, 36, 37, 40, 41, 43, 45, 48, 50, 54, 60, 64}
	radices   = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15, 16}
)

// describeTransforms states the passes of the FFT. Each inverse is the transpose of its forward pass.
func describeTransforms(c *catalogue) {
	for _, size := range leafSizes {
		describeLeaves(c, size)
	}
	for _, size := range prunedLeafSizes {
		describePrunedLeaves(c, size)
	}
	for _, radix := range radices {
		describePasses(c, radix)
	}
	for _, p := range packedPrunings {
		p.describe(c, packed)
	}
	for _, p := range spreadPrunings {
		p.describe(c, spread)
	}
	for _, shape := range forceShapes {
		for _, size := range shape.sizes {
			shape.describeTrip(c, size, nil)
			for _, kept := range extremeKinds {
				if shape.quasilinear() {
					shape.describeTrip(c, size, &kept)
				}
			}
		}
	}
	for _, size := range commonLeaves {
		for _, f := range coupledForces {
			f.describeTrip(c, size)
		}
	}
	for radix := 3; radix <= lanes; radix++ {
		describeLanePasses(c, radix)
	}
	describeShuffles(c)
}
