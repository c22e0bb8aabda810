package spec

import (
	"slices"

	"github.com/spanclip/spanclip/spec/internal/exact"
)

// maxBlock is the number of transitions that a full-size block holds.
const maxBlock = 1 << 20

// A table holds the rows of P, at 12 bytes for a transition, or 8 in a row that
// lists every state. It grows by whole blocks, so that nothing is ever copied.
// Rows are sorted and positive, but not normalized.
type table struct {
	rows        []rowPlace // by pair
	blocks      []block
	everyState  []int32 // 0 to S-1, shared by the full rows
	transitions int
}

type rowPlace struct{ block, start, length int32 }

// A block's slices run in parallel. The last two are nil until a row needs them.
type block struct {
	weight []float64
	next   []int32
	detail []*exact.Detail
}

// extend appends a row of so many entries, and returns its block and its start there.
func (t *table) extend(length int) (b *block, start int) {
	last := len(t.blocks) - 1
	if last < 0 || cap(t.blocks[last].weight)-len(t.blocks[last].weight) < length {
		size := max(length, min(t.transitions, maxBlock), 16)
		t.blocks, last = append(t.blocks, block{weight: make([]float64, 0, size)}), last+1
	}
	b = &t.blocks[last]
	start = len(b.weight)
	b.weight = b.weight[:start+length]
	t.rows = append(t.rows, rowPlace{int32(last), int32(start), int32(length)})
	t.transitions += length
	return b, start
}

// addFull appends a row that lists every state.
func (t *table) addFull(row []float64) {
	b, start := t.extend(len(row))
	copy(b.weight[start:], row)
	if t.everyState == nil {
		t.everyState = upTo[int32](len(row))
	}
}

// add appends a row of a model with so many states.
func (t *table) add(row []Transition, states int) {
	b, start := t.extend(len(row))
	weight := b.weight[start:]
	for i, entry := range row {
		weight[i] = entry.Prob.float
		if entry.Prob.detail != nil {
			if b.detail == nil {
				b.detail = make([]*exact.Detail, cap(b.weight))
			}
			b.detail[start+i] = entry.Prob.detail
		}
	}
	switch {
	case len(row) < states:
		if b.next == nil {
			b.next = make([]int32, cap(b.weight))
		}
		for i, entry := range row {
			b.next[start+i] = int32(entry.Next)
		}
	case t.everyState == nil:
		t.everyState = upTo[int32](states)
	}
}

func (t *table) row(pair int) (next []int32, weight []float64) {
	place := t.rows[pair]
	b, end := &t.blocks[place.block], place.start+place.length
	next = t.everyState
	if int(place.length) != len(next) {
		next = slices.Clip(b.next[place.start:end])
	}
	return next, slices.Clip(b.weight[place.start:end])
}

// number returns entry i of a row exactly.
func (t *table) number(pair, i int) Number {
	place := t.rows[pair]
	b, i := &t.blocks[place.block], int(place.start)+i
	if b.detail == nil {
		return Float(b.weight[i])
	}
	return Number{b.weight[i], b.detail[i]}
}

func upTo[T int | int32](n int) []T {
	list := make([]T, n)
	for i := range list {
		list[i] = T(i)
	}
	return list
}
