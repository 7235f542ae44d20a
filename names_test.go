package biscuitsql_test

import (
	"fmt"
	"strings"
	"testing"
)

// Go starts packages by their import paths and by what they import. So these
// programs have packages in every part of that order, each a module of its own.

// programOf makes a program that imports the driver and some packages, given as
// source by path, and whose main.go ends with more.
func programOf(t *testing.T, packages map[string]string, more string) string {
	t.Helper()
	files, imports, replace := map[string]string{}, "", ""
	for path, source := range packages {
		files[path+"/go.mod"], files[path+"/p.go"] = "module "+path+"\ngo 1.26\n", "package p\n"+source
		imports += fmt.Sprintf("import _ %q\n", path)
		replace += fmt.Sprintf("go mod edit -replace %s=./%[1]s; ", path)
	}
	files["main.go"] = "package main\n" + imports + "import _ \"github.com/biscuitsql/biscuitsql/driver\"\n" + more
	dir := newProgram(t, "example.com/app", files)
	run(t, dir, replace+useTheClone)
	return dir
}

// withFlag is a package that profiles, as glog does, and has a flag.
func withFlag(name string) string {
	return fmt.Sprintf(`import ("flag"; _ "runtime/pprof"); var _ = flag.Bool(%q, false, "mine")`, name)
}

const printFlags = `import ("flag"; "fmt"; "github.com/spf13/pflag")
	func main() {
		flag.VisitAll(func(f *flag.Flag) { fmt.Println(f.Name, f.Usage) })
		pflag.VisitAll(func(f *pflag.Flag) { fmt.Println(f.Name, f.Usage) })
	}`

func TestProgramKeepsItsFlags(t *testing.T) {
	dir := programOf(t, map[string]string{
		"example.com/first":        withFlag("log_dir"),
		"github.com/example/plain": `import "flag"; var _ = flag.Bool("vmodule", false, "mine")`,
		"github.com/example/other": withFlag("cpuprofile"),
		"github.com/example/cured": `import _ "github.com/biscuitsql/biscuitsql/driver"; ` + withFlag("v"),
		"github.com/zed/last":      withFlag("logtostderr"),
	}, printFlags)
	if got, want := run(t, dir, "go run ."), "cpuprofile mine\nlog_dir mine\nlogtostderr mine\nv mine\nvmodule mine\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// This is the case that no order of initialisation avoids. Its cure is tested above.
func TestFlagThatCollidesHasTheSymptomInTheManual(t *testing.T) {
	const symptom = "glog flag redefined: v"
	dir := programOf(t, map[string]string{"github.com/example/uncured": withFlag("v")}, printFlags)
	if got := run(t, dir, "! go run ."); !strings.Contains(got, symptom) || !strings.Contains(read(t, "docs/options.md"), symptom) {
		t.Errorf("the program or the manual lacks %q: %s", symptom, got)
	}
}

// withProto is a package that does what protoc's code does for a file NAME.proto
// with "package NAME; message MESSAGE {}".
func withProto(name, message string) string {
	field := func(tag byte, text string) string { return string([]byte{tag, byte(len(text))}) + text }
	descriptor := field(0x0a, name+".proto") + field(0x12, name) + field(0x22, field(0x0a, message))
	return fmt.Sprintf(`import ("google.golang.org/protobuf/reflect/protoreflect"; "google.golang.org/protobuf/runtime/protoimpl")
		type M struct{ state protoimpl.MessageState }
		func (m *M) ProtoReflect() protoreflect.Message { return infos[0].MessageOf(m) }
		var infos = make([]protoimpl.MessageInfo, 1)
		var _ = protoimpl.TypeBuilder{
			File:    protoimpl.DescBuilder{RawDescriptor: []byte(%q), NumMessages: 1},
			GoTypes: []any{(*M)(nil)}, DependencyIndexes: make([]int32, 5), MessageInfos: infos,
		}.Build()`, descriptor)
}

const printProtos = `import ("fmt"; "google.golang.org/protobuf/reflect/protoreflect"; "google.golang.org/protobuf/reflect/protoregistry")
	func main() {
		protoregistry.GlobalFiles.RangeFiles(func(f protoreflect.FileDescriptor) bool { fmt.Println(f.Path()); return true })
		protoregistry.GlobalTypes.RangeMessages(func(m protoreflect.MessageType) bool { fmt.Println(m.Descriptor().FullName()); return true })
		protoregistry.GlobalTypes.RangeEnums(func(e protoreflect.EnumType) bool { fmt.Println(e.Descriptor().FullName()); return true })
	}`

func TestProgramKeepsItsProtobufNames(t *testing.T) {
	dir := programOf(t, map[string]string{
		"example.com/first":       withProto("query", "Target"),
		"github.com/zed/profiled": `import _ "runtime/pprof"; ` + withProto("vttime", "Time"),
		"github.com/zed/served":   `import _ "net"; ` + withProto("vtrpc", "CallerID"),
		"zed.example/last":        withProto("topodata", "Tablet"),
		// This one starts among vitess's.
		"github.com/zed/between": `import _ "vitess.io/vitess/go/vt/proto/vttime"; ` + withProto("between", "Mine"),
	}, printProtos)
	// Google's own files have one Go package each, so they take no name from anyone.
	got := strings.Fields(run(t, dir, "go build; ./app | grep -v ^google | LC_ALL=C sort"))
	const want = "between.Mine between.proto query.Target query.proto topodata.Tablet topodata.proto vtrpc.CallerID vtrpc.proto vttime.Time vttime.proto"
	if strings.Join(got, " ") != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
}
