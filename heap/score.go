package heap

import "github.com/biscuitsql/biscuitsql/internal/value"

// ScoreFunction stands for a call that an index answers. It takes the number of one of
// the running statement's scorers, a rowid or NULL, and then the call's own arguments.
const ScoreFunction = "_biscuit_score"

// Scorers is what a statement's Sets also are if it calls ScoreFunction.
type Scorers interface {
	Score(scorer int, rowid value.Value, args []value.Value) (value.Value, error)
}

func (c *Conn) addScoreFunction() error {
	const maxArguments = 8
	return c.AddFunction(Function{Name: ScoreFunction, MinArgs: 3, MaxArgs: maxArguments, Trust: Steady, Run: c.score})
}

func (c *Conn) score(args []value.Value) (value.Value, error) {
	var scorers Scorers
	if c.running != nil {
		scorers, _ = c.running.Sets.(Scorers)
	}
	if scorers == nil {
		return value.Value{}, NewError("%s is for the driver's own use", ScoreFunction)
	}
	result, err := scorers.Score(int(args[0].Int), args[1], args[2:])
	if err != nil && c.running.ctx.Err() != nil {
		c.running.failure = c.running.ctx.Err()
	}
	return result, err
}
