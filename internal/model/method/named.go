package method

// recipe defines a named method by its sizes and its filters, as expressions of xi and,
// where the method has a default for it, of the constant c.
type recipe struct {
	name string
	sizes
	filter, inner string
	defaultC      float64
	// order is given where it is above 2, and dampedOrder where damping lowers it.
	order, dampedOrder int
}

// sizes are those of a [Method].
type sizes struct{ rotations, kicks []float64 }

var (
	midpoint       = sizes{[]float64{0.5, 0.5}, []float64{1}}
	kickRotateKick = sizes{[]float64{0, 1, 0}, []float64{0.5, 0.5}}

	// Laskar and Robutel (2001): kicks at the two Gauss points, ½ ∓ √3/6.
	saba2 = sizes{mirrored(3, 0.21132486540518711775), mirrored(2)}
	// Blanes and Moan (2002), for a force that depends on u alone.
	bm4 = sizes{
		mirrored(8, 0, 0.245298957184271, 0.604872665711080),
		mirrored(7, 0.0829844064174052, 0.396309801498368, -0.0390563049223486),
	}
	bm6 = sizes{
		mirrored(13, 0, 0.123229775946271, 0.290553797799558, -0.127049212625417, -0.246331761062075, 0.357208872795928),
		mirrored(12, 0.0414649985182624, 0.198128671918067, -0.0400061921041533, 0.0752539843015807, -0.0115113874206879),
	}
	// Blanes, Casas, Farrés, Laskar, Makazaga and Murua (2013), for a weak force.
	aba1064 = sizes{
		mirrored(9, 0.03809449742241220, 0.1452987161169137, 0.2076276957255413, 0.4359097036515262),
		mirrored(8, 0.09585888083707521, 0.2044461531429988, 0.2170703479789911),
	}
)

// recipes is the only list of the named methods: job files, messages and
// tests all take them from here.
var recipes = []recipe{
	{name: "ti1", sizes: midpoint, filter: "sinc(xi/2)^2"},
	{name: "ti2", sizes: midpoint, filter: "sinc(xi)"},
	{name: "ti3", sizes: midpoint, filter: "sinc(xi)*sinc(xi/2)"},
	{name: "nti", sizes: kickRotateKick, filter: "sinc(xi)*sinc(c*xi)", inner: "sinc(c*xi)", defaultC: 2},
	{name: "impulse", sizes: kickRotateKick, filter: "1"},
	{name: "hairer-lubich", sizes: kickRotateKick, filter: "sinc(xi)"},
	{name: "grimm-hochbruck", sizes: kickRotateKick, filter: "sinc(xi)^2", inner: "sinc(xi)"},
	{name: "strang", sizes: midpoint, filter: "1"},
	{name: "saba2", sizes: saba2, filter: "1"},
	{name: "bm4", sizes: bm4, filter: "1", order: 4},
	{name: "bm6", sizes: bm6, filter: "1", order: 6, dampedOrder: 4},
	{name: "aba1064", sizes: aba1064, filter: "1", order: 4},
}

// mirrored completes the first sizes to a palindrome of so many that sum to 1.
func mirrored(count int, first ...float64) []float64 {
	all, sum := make([]float64, count), 0.0
	for i, size := range first {
		all[i], all[count-1-i], sum = size, size, sum+size
	}
	if middle := count / 2; count%2 == 1 {
		all[middle] = 1 - float64(2*sum)
	} else {
		all[middle-1], all[middle] = 0.5-sum, 0.5-sum
	}
	return all
}
