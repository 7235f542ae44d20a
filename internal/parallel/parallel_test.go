package parallel

import (
	"strings"
	"testing"
)

func TestPanicOfAnyWorkerIsTheError(t *testing.T) {
	for _, culprit := range []int{0, 1} {
		started := make(chan struct{})
		err := Do(t.Context(), 2, 2, func(worker, _ int) {
			if worker == culprit {
				close(started)
				panic("out of range")
			}
			<-started
		})
		if err == nil || !strings.Contains(err.Error(), "out of range") {
			t.Errorf("worker %d: got %v", culprit, err)
		}
	}
}
