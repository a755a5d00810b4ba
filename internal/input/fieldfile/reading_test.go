package fieldfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
)

// wave is member m of the fields that these tests save. It has no symmetry, and each axis has its own modes.
func wave(m int, x ...float64) float64 {
	x = append(x, 0, 0)
	return (math.Cos(x[0]) + 0.3*math.Sin(2*x[0]+x[1]) + 0.2*math.Sin(x[1]+2*x[2])) / float64(m+1)
}

// outcome is the members and the points of a period that a file must give, and
// a part of its one warning. Without a warning, the values must be those of wave.
type outcome struct {
	axes    []int
	warning string
}

func (o outcome) check(t *testing.T, path string, q Request, tolerance float64) {
	t.Helper()
	f, err := Open(path, q)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	if got := append([]int{f.Members()}, f.Shape()...); fmt.Sprint(got) != fmt.Sprint(o.axes) {
		t.Fatalf("members and shape are %v, want %v: %s", got, o.axes, f.Note())
	}
	if warnings := f.Warnings(); len(warnings) != min(len(o.warning), 1) || !strings.Contains(strings.Join(warnings, ""), o.warning) {
		t.Fatalf("the warnings are %q, want %q", warnings, o.warning)
	}
	values := make([]float64, f.points())
	for m := 0; m < f.Members() && o.warning == ""; m++ {
		if err := f.Read(m, values); err != nil {
			t.Fatal(err)
		}
		for i, got := range values {
			x, rest := make([]float64, q.dims()), i
			for axis := q.dims() - 1; axis >= 0; axis-- {
				x[axis], rest = 2*math.Pi*float64(rest%f.shape[axis])/float64(f.shape[axis]), rest/f.shape[axis]
			}
			if want := wave(m, x...); !(math.Abs(got-want) <= tolerance) {
				t.Fatalf("member %d at %v is %v, want %v", m, x, got, want)
			}
		}
	}
}

// sheet writes a row for each of n points, of which 32 make a period, with the
// 15 digits of MATLAB and Excel. In the pattern, I and J count from 0 and 1, X is x, and U, V, W are members.
func sheet(n int, pattern string) string {
	var text strings.Builder
	number := func(v float64) string { return strconv.FormatFloat(v, 'G', 15, 64) }
	for i := range n {
		x := 2 * math.Pi * float64(i) / 32
		text.WriteString(strings.NewReplacer("I", strconv.Itoa(i), "J", strconv.Itoa(i+1), "X", number(x),
			"U", number(wave(0, x)), "V", number(wave(1, x)), "W", number(wave(2, x))).Replace(pattern))
	}
	return text.String()
}

func row(n int, cell string) string { return strings.TrimSuffix(sheet(n, cell+","), ",") + "\r\n" }

var one, three = outcome{axes: []int{1, 32}}, outcome{axes: []int{3, 32}}

var tables = map[string]struct {
	content string
	Options
	outcome
}{
	"writematrix x u":        {content: sheet(32, "X,U\n"), outcome: one},
	"writematrix u x":        {content: sheet(33, "U,X\n"), outcome: one},
	"save -ascii":            {content: sheet(33, "   X   U\r\n"), outcome: one},
	"writematrix [x; u]":     {content: row(33, "X") + row(33, "U"), outcome: one},
	"writematrix [u; x]":     {content: row(32, "U") + row(32, "X"), outcome: one},
	"writetable":             {content: "x,ut,u\n" + sheet(33, "X,V,U\n"), outcome: one},
	"writetable, no names":   {content: "Var1,Var2\n" + sheet(32, "X,U\n"), outcome: one},
	"excel":                  {content: "\ufeffx [m],U (m),ut\r\nm,m,m/s\r\n" + sheet(32, "X,U,V\r\n") + ",,\r\n", outcome: one},
	"beside labels and gaps": {content: "name,x,u,ut,note\r\n" + sheet(32, "p,X,U,#N/A,\r\n"), outcome: one},
	"beside a note":          {content: "u;note\n" + sheet(32, "U;checked, 1.5\n"), outcome: one},
	"excel in German":        {content: "x;u0;ut0\r\n" + strings.ReplaceAll(sheet(33, "X;U;V\r\n"), ".", ","), outcome: one},
	"write.table of R":       {content: "\"ut\" \"u\"\n" + sheet(32, "\"J\" V U\n"), outcome: one},
	"index, x and u":         {content: sheet(32, "J,X,U\n"), outcome: one},
	"index and u":            {content: sheet(32, "J\tU\n"), outcome: one},
	"by heading":             {"a,b\n" + sheet(32, "V,U\n"), Options{Variable: "b"}, one},
	"by number":              {sheet(32, "X,V,U\n"), Options{Variable: "3"}, one},
	"columns":                {sheet(32, "U,V,W\n"), Options{Members: Columns}, three},
	"columns beside x":       {sheet(33, "X,U,V,W\n"), Options{Members: Columns}, three},
	"columns with an index":  {sheet(33, "I,U,V,W\n"), Options{Members: Columns, Endpoint: []bool{true}}, three},
	"rows below x":           {row(32, "X") + row(32, "U") + row(32, "V") + row(32, "W"), Options{Members: Rows}, three},
	"rows numbered from 1":   {content: "1," + row(32, "U") + "2," + row(32, "V") + "3," + row(32, "W"), outcome: three},
	"a stated index":         {"7," + row(32, "U"), Options{Index: new(true)}, one},
	"a lone numbered row":    {content: "0," + row(32, "U"), outcome: outcome{[]int{1, 33}, "index"}},
	"an index with gaps":     {content: "3," + row(32, "U") + "7," + row(32, "V"), outcome: outcome{[]int{2, 33}, "index"}},
	"tall and narrow":        {content: sheet(32, "U,V,W\n"), outcome: outcome{[]int{32, 3}, `members = "columns"`}},
	"tall, with headings":    {content: "u1,u2\n" + sheet(32, "U,V\n"), outcome: outcome{[]int{32, 2}, `members = "columns"`}},
	"several beside x":       {content: sheet(32, "X,U,V\n"), outcome: outcome{[]int{2, 32}, `members = "columns"`}},
	"the other field":        {content: "ut\n" + sheet(32, "U\n"), outcome: outcome{[]int{1, 32}, `variable = "ut"`}},
	"an endpoint":            {content: sheet(33, "U\n"), outcome: outcome{[]int{1, 33}, "endpoint = true"}},
	"an endpoint, stated":    {row(33, "U"), Options{Endpoint: []bool{true}}, one},
	"an endpoint, not there": {row(32, "U"), Options{Endpoint: []bool{true}}, outcome{[]int{1, 31}, "differs from the first"}},
	"an empty row":           {content: row(32, "U") + ",,,\r\n" + row(32, "V") + row(32, "W"), outcome: outcome{[]int{3, 32}, "line 2 has only empty cells"}},
	"an empty first cell":    {content: "," + row(32, "U"), outcome: outcome{[]int{1, 32}, "starts with an empty cell"}},
}

func TestTablesAsMATLABAndExcelWriteThem(t *testing.T) {
	for name, c := range tables {
		t.Run(name, func(t *testing.T) {
			q := request(1)
			q.Options = c.Options
			c.check(t, save(t, c.content), q, 1e-14)
		})
	}
}

func TestNoteSaysWhereTheGridEnds(t *testing.T) {
	for content, want := range map[string]string{
		row(32, "U") + row(32, "V"):  "2 members of 32 points; x runs from 0 to 6.08684, one step short of the box's end at 6.28319",
		"x,u\n" + sheet(33, "X,U\n"): `1 member of 33 points (x in column "x", from column "u"); x runs from 0 to 6.28319, the box's end, which leaves 32 points in a period`,
	} {
		if got := open(t, save(t, content), 1).Note(); !strings.HasSuffix(got, "u0.dat is read as "+want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
