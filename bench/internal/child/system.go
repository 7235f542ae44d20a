package child

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
)

// LiveHeap returns the bytes of Go objects that are still reachable.
func LiveHeap() int64 {
	// The second collection frees what sync.Pool kept through the first.
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// Fields of /proc/self/status. getrusage will not do for the peak, since a
// child's starts at its parent's.
const (
	ResidentNow  = "VmRSS"
	ResidentPeak = "VmHWM"
)

// ProcessMemory returns ResidentNow or ResidentPeak, in bytes.
func ProcessMemory(field string) (int64, error) {
	text, err := procField("/proc/self/status", field)
	if err != nil {
		return 0, fmt.Errorf("measuring resident memory needs Linux: %w", err)
	}
	kibibytes, err := strconv.ParseInt(strings.TrimSuffix(text, " kB"), 10, 64)
	return kibibytes << 10, err
}

// ProcessorName returns the model of the machine's processor.
func ProcessorName() string {
	name, err := procField("/proc/cpuinfo", "model name")
	if err != nil {
		return "Unknown processor"
	}
	return name
}

func procField(path, field string) (string, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	for line := range strings.Lines(string(data)) {
		if name, value, ok := strings.Cut(line, ":"); ok && strings.TrimSpace(name) == field {
			return strings.TrimSpace(value), nil
		}
	}
	return "", fmt.Errorf("%s has no %s", path, field)
}
