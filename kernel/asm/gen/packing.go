package main

// smallestAmplitude is where a decaying amplitude is cut off in float32. Its square is the
// smallest normal number, and neither a transform nor a rotation takes it that low.
const smallestAmplitude = 0x1p-63

// describePacking states the ways into and out of float32.
//
// Subnormal numbers stall some processors. The hardware's own remedy, flushing them to
// zero, is no use: x86 decides after rounding and ARM before, so their bits would differ.
func describePacking(c *catalogue) {
	k := c.kernel("pack", "rounds two rows to float32, and puts them side by side in each lane.")
	k.onlyIn(double)
	out := k.operand("out")
	rounded := func(name string) *node { return apply(opNarrow, k.operand(name).load()) }
	out.store(or(rounded("first"), shiftLeft(rounded("second"), 32)))

	k = c.kernel("unpack", "widens the two float32 numbers of each lane into two rows.")
	k.onlyIn(double)
	first, second, both := k.operand("first"), k.operand("second"), k.operand("both").load()
	first.store(apply(opWiden, both))
	second.store(apply(opWiden, shiftRight(both, 32)))

	k = c.kernel("flush", "clears the amplitudes under 2⁻⁶³, before they decay into subnormal numbers.")
	k.onlyIn(single)
	rows := k.operand("rows")
	x := rows.load()
	rows.store(choose(abs(x), less, k.constant(smallestAmplitude), k.constant(0), x))
}
