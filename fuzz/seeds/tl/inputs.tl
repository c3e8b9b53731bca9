table Inputs(n: int?, d: decimal?, b: bool?, t: text?, c: char?, day: date?, at: time?, moment: datetime?, r: (x: int?, y: text?)?, v: any, s: {int}?) -> (out: int, due: date?)
  out = 1
end
