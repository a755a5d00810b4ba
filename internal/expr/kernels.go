package expr

import "github.com/qwave/qwave/internal/tile"

// kernels holds the operations that are a pass of their own.
var kernels = [opCount]tile.Op{
	opDiv: tile.Divide, opPow: tile.Pow,
	opLess: tile.Less, opLessEqual: tile.LessEqual, opEqual: tile.Equal, opNotEqual: tile.NotEqual,
	opSin: tile.Sin, opCos: tile.Cos, opTan: tile.Tan, opAtan: tile.Atan,
	opSinh: tile.Sinh, opCosh: tile.Cosh, opTanh: tile.Tanh, opSech: tile.Sech,
	opExp: tile.Exp, opLog: tile.Log, opSqrt: tile.Sqrt, opAbs: tile.Abs, opSinc: tile.Sinc,
	opMin: tile.Min, opMax: tile.Max,
}

// The largest sum that is one pass: a polynomial, to which products are added.
const (
	maxPassDegree   = 5
	maxPassProducts = 2
)

// sumKernels and scaledSumKernels are indexed by the degree and the number of products.
var (
	sumKernels = [maxPassDegree + 1][maxPassProducts + 1]tile.Op{
		{tile.Poly0, tile.Poly0Plus1, tile.Poly0Plus2},
		{tile.Poly1, tile.Poly1Plus1, tile.Poly1Plus2},
		{tile.Poly2, tile.Poly2Plus1, tile.Poly2Plus2},
		{tile.Poly3, tile.Poly3Plus1, tile.Poly3Plus2},
		{tile.Poly4, tile.Poly4Plus1, tile.Poly4Plus2},
		{tile.Poly5, tile.Poly5Plus1, tile.Poly5Plus2},
	}
	scaledSumKernels = [maxPassDegree + 1][maxPassProducts + 1]tile.Op{
		{1: tile.Poly0Plus1Scaled, 2: tile.Poly0Plus2Scaled},
		{1: tile.Poly1Plus1Scaled, 2: tile.Poly1Plus2Scaled},
		{1: tile.Poly2Plus1Scaled, 2: tile.Poly2Plus2Scaled},
		{1: tile.Poly3Plus1Scaled, 2: tile.Poly3Plus2Scaled},
		{1: tile.Poly4Plus1Scaled, 2: tile.Poly4Plus2Scaled},
		{1: tile.Poly5Plus1Scaled, 2: tile.Poly5Plus2Scaled},
	}
)

const copyKernel = tile.Poly0
