// A graph search: the route with the fewest changes between two stations.
// The work list grows while the loop walks it, which makes the search breadth first.

type Station = text
type Route = {Station}

var links: {(Station, Station)} = {
  ("Harbour", "Market"), ("Market", "Abbey"), ("Abbey", "Zoo"),
  ("Market", "Mill"), ("Mill", "Airport"), ("Zoo", "Airport")
}

define(Neighbours: station)
  Neighbours: {Station}, station: Station, link: (Station, Station)
  (link ∈ links) [
    link(1) = station ⇒ ↓Neighbours[∞] = link(2),
    link(2) = station ⇒ ↓Neighbours[∞] = link(1)
  ]
end

// Gives {} if there is no way.
define(Shortest: from, to)
  Shortest, route: Route, from, to, last, next: Station, routes: {Route}, seen: {Station}
  routes = {{from}}
  seen = {from}
  (route ∈ routes) [
    last = route[card route]
    [last = to ⇒ [Shortest = route; return]]
    (next ∈ Neighbours(last) - seen) [
      ↓seen[∞] = next
      ↓routes[∞] = route ∪ {next}
    ]
  ]
end

eval Shortest("Harbour", "Airport")

test Shortest("Harbour", "Airport") = {"Harbour", "Market", "Mill", "Airport"}
test Shortest("Zoo", "Zoo") = {"Zoo"}
test Shortest("Zoo", "Moon") = {}
