package memory

import (
	"fmt"
	"testing"
)

func TestTheLowerLimitHolds(t *testing.T) {
	for _, c := range []struct{ group, addresses, want int64 }{
		{0, 0, 0}, {800, 0, 700}, {0, 1600, 1400}, {800, 1600, 700}, {2400, 1600, 1400}, {0, 1, 1},
	} {
		if got := heapLimit(c.group, c.addresses); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestAddressRoom(t *testing.T) {
	const (
		limits = "Max locked memory         8388608    8388608    bytes\nMax address space         %s    unlimited    bytes\n"
		status = "VmPeak:\t 2000000 kB\nVmSize:\t 1000000 kB\n"
		mapped = 24e6
	)
	for space, want := range map[string]int64{"unlimited": 0, "4000000000": 3e9, "900000000": 1} {
		if got := addressRoom(fmt.Appendf(nil, limits, space), []byte(status), mapped); got != want {
			t.Errorf("under ulimit -v %s there is room for %d, want %d", space, got, want)
		}
	}
	if got := addressRoom(nil, nil, mapped); got != 0 {
		t.Errorf("without /proc the limit is %d", got)
	}
}

func TestRefusals(t *testing.T) {
	budget, unlimited := Budget{Limit: 1e9}, Budget{}
	for i, c := range []struct {
		err  error
		want string
	}{
		{Check("it", 2e9, 2e9), "<nil>"},
		{Check("it", 1e30, 0), "<nil>"},
		{Check("it", Numbers(1e4, 1e4, 3), 2e9), "it would take about 2.4 GB of memory, and the limit is 2 GB"},
		{CheckAgent("it", 2e6, 1e6), "it would take about 0.002 GB of memory, and the limit is 0.001 GB"},
		{unlimited.Reserve(2e9), "<nil>"},
		{budget.Reserve(6e8), "<nil>"},
		{budget.Reserve(4e8), "<nil>"},
		{budget.Reserve(1), "the model is too large: reading it would pass the limit of 1 GB of memory"},
	} {
		if got := fmt.Sprint(c.err); got != c.want {
			t.Errorf("case %d: got %q, want %q", i, got, c.want)
		}
	}
}
