package method

// recipe defines a named method by its filters, as expressions of xi and,
// where the method has a default for it, of the constant c.
type recipe struct {
	name          string
	form          Form
	filter, inner string
	defaultC      float64
}

// recipes is the only list of the named methods: job files, messages and
// tests all take them from here. Each is symmetric by its form.
var recipes = []recipe{
	{name: "ti1", form: Midpoint, filter: "sinc(xi/2)^2"},
	{name: "ti2", form: Midpoint, filter: "sinc(xi)"},
	{name: "ti3", form: Midpoint, filter: "sinc(xi)*sinc(xi/2)"},
	{name: "nti", form: KickRotateKick, filter: "sinc(xi)*sinc(c*xi)", inner: "sinc(c*xi)", defaultC: 2},
	{name: "impulse", form: KickRotateKick, filter: "1", inner: "1"},
	{name: "hairer-lubich", form: KickRotateKick, filter: "sinc(xi)", inner: "1"},
	{name: "grimm-hochbruck", form: KickRotateKick, filter: "sinc(xi)^2", inner: "sinc(xi)"},
}
