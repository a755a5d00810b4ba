package method

// recipe defines a named method by its sizes and its filters, as expressions of xi and,
// where the method has a default for it, of the constant c.
type recipe struct {
	name string
	sizes
	filter, inner string
	defaultC      float64
}

// sizes are those of a [Method].
type sizes struct{ rotations, kicks []float64 }

var (
	midpoint       = sizes{[]float64{0.5, 0.5}, []float64{1}}
	kickRotateKick = sizes{[]float64{0, 1, 0}, []float64{0.5, 0.5}}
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
}
