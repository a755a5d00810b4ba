package kernel_test

import (
	"fmt"

	"github.com/qwave/qwave/kernel"
)

func ExampleSelect() {
	fmt.Println(kernel.Select("portable"))
	fmt.Println(kernel.Select("sse"))
	// Output:
	// portable <nil>
	//  unknown backend "sse"; the backends are auto, avx512, avx2, neon and portable
}
