package expr

import "github.com/qwave/qwave/internal/simd"

// kernels holds the operations that are a pass of their own.
var kernels = [opCount]simd.Op{
	opDiv: simd.Divide, opPow: simd.Pow,
	opLess: simd.Less, opLessEqual: simd.LessEqual, opEqual: simd.Equal, opNotEqual: simd.NotEqual,
	opSin: simd.Sin, opCos: simd.Cos, opTan: simd.Tan, opAtan: simd.Atan,
	opSinh: simd.Sinh, opCosh: simd.Cosh, opTanh: simd.Tanh, opSech: simd.Sech,
	opExp: simd.Exp, opLog: simd.Log, opSqrt: simd.Sqrt, opAbs: simd.Abs, opSinc: simd.Sinc,
	opMin: simd.Min, opMax: simd.Max,
	opIf: simd.If, opFloor: simd.Floor, opMod: simd.Mod, opSign: simd.Sign,
	opAsin: simd.Asin, opAcos: simd.Acos, opAtan2: simd.Atan2, opErf: simd.Erf,
	opPhi1: simd.Phi1,
}

// The largest sum that is one pass: a polynomial, to which products are added.
const (
	maxPassDegree   = 5
	maxPassProducts = 2
)

// sumKernels and scaledSumKernels are indexed by the degree and the number of products.
var (
	sumKernels = [maxPassDegree + 1][maxPassProducts + 1]simd.Op{
		{simd.Poly0, simd.Poly0Plus1, simd.Poly0Plus2},
		{simd.Poly1, simd.Poly1Plus1, simd.Poly1Plus2},
		{simd.Poly2, simd.Poly2Plus1, simd.Poly2Plus2},
		{simd.Poly3, simd.Poly3Plus1, simd.Poly3Plus2},
		{simd.Poly4, simd.Poly4Plus1, simd.Poly4Plus2},
		{simd.Poly5, simd.Poly5Plus1, simd.Poly5Plus2},
	}
	scaledSumKernels = [maxPassDegree + 1][maxPassProducts + 1]simd.Op{
		{1: simd.Poly0Plus1Scaled, 2: simd.Poly0Plus2Scaled},
		{1: simd.Poly1Plus1Scaled, 2: simd.Poly1Plus2Scaled},
		{1: simd.Poly2Plus1Scaled, 2: simd.Poly2Plus2Scaled},
		{1: simd.Poly3Plus1Scaled, 2: simd.Poly3Plus2Scaled},
		{1: simd.Poly4Plus1Scaled, 2: simd.Poly4Plus2Scaled},
		{1: simd.Poly5Plus1Scaled, 2: simd.Poly5Plus2Scaled},
	}
)

const copyKernel = simd.Poly0
