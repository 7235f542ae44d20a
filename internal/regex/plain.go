package regex

import "regexp/syntax"

// plainRun returns the run that an expression is, or nil if it is anything more.
func plainRun(re *syntax.Regexp) *Run {
	parts := []*syntax.Regexp{re}
	if re.Op == syntax.OpConcat {
		parts = re.Sub
	}
	run := &Run{}
	for i, part := range parts {
		switch {
		case part.Op == syntax.OpBeginText && i == 0:
			run.AtStart = true
		case part.Op == syntax.OpEndText && i == len(parts)-1:
			run.AtEnd = true
		case part.Op == syntax.OpLiteral, part.Op == syntax.OpCharClass:
			run.Classes = append(run.Classes, classesOf(part)...)
		default:
			return nil
		}
	}
	return run
}
