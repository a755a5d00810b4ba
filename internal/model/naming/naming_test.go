package naming

import (
	"slices"
	"strings"
	"testing"
)

func expectNames(t *testing.T, got []string, want string) {
	t.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(strings.FieldsSeq(want))) {
		t.Errorf("got %q, want %s", got, want)
	}
}

// A job may give its parameters any other name, so these lists must not grow.
func TestReservedNamesAreThoseOfTheFirstRelease(t *testing.T) {
	expectNames(t, InExpressions(U), "u ut ux uy uz x y z j jx jy jz k member")
	expectNames(t, InStore(U), `member time x y z j jx jy jz u ut u_hat ut_hat norm max_abs_u hyperbolicity
		tail_fraction status t_failed u_mean u_var u_min u_max spectrum alive`)
}

func TestNamesOfANamedField(t *testing.T) {
	expectNames(t, InExpressions(Named("u"))[len(InExpressions()):], "u u_t u_x u_y u_z")
	expectNames(t, InStore(Named("phi"))[len(InStore()):],
		"phi phi_t phi_hat phi_t_hat phi_mean phi_var phi_min phi_max max_abs_phi phi_spectrum")
}
