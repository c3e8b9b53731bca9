// A state machine. Each state is a labelled entry, and each change of state a jump.
// At an entry, the rules that are blank in its row are neglected: they belong to the other state.

type Event = text in {"coin", "push"}

table Turnstile(events: {Event}) -> (passed: int, refunded: int, alarms: int)
|                         | Pay  | Force  | Shut | Enter  | Extra | Left |
|-------------------------|------|--------|------|--------|-------|------|
| locked: events != {}    | Y    | Y      | N    |        |       |      |
| open: events != {}      |      |        |      | Y      | Y     | N    |
| events[1] = "coin"      | Y    | N      |      | N      | Y     |      |
|-------------------------|------|--------|------|--------|-------|------|
| alarms = alarms + 1     |      | X      |      |        |       |      |
| passed = passed + 1     |      |        |      | X      |       |      |
| refunded = refunded + 1 |      |        |      |        | X     | X    |
| events = tail events    | X    | X      |      | X      | X     |      |
| goto                    | open | locked |      | locked | open  |      |
end

eval Turnstile({"push", "coin", "coin", "push"})

test Turnstile({"push", "coin", "coin", "push"}) = (1, 1, 1)
test Turnstile({"coin"}) = (0, 1, 0)

// A call may start in any state.
test Turnstile@open({"push"}) = (1, 0, 0)
