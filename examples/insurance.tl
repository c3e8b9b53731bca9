// Quotes for motor insurance. Constants, records, tests of texts, the calendar and a property.

const MINIMUM_AGE = 17
const YOUNG = 25
const SENIOR = 75
const BASE_PREMIUM: decimal = 420
const TAX_RATE = 12%

type Claim = (on: date, cost: decimal in >= 0, at_fault: bool)
type Driver = (born: date, postcode: text, claims: {Claim})
type Car = (value: decimal in 500..150_000, plate: text, excess: int? in 0..1_000)
type Offer = (premium: decimal, tax: decimal, renews: date)

// There is no clock, so the first day of cover is an input.
table AgeFactor(born: date, start: date) -> (factor: decimal)
  require years_between(born, start) >= MINIMUM_AGE
| rule   | years_between(born, start) || factor = |
|--------|----------------------------||----------|
| Young  | < YOUNG                    || 1.8      |
| Usual  | [YOUNG..SENIOR)            || 1        |
| Senior | >= SENIOR                  || 1.3      |
end

table AreaFactor(postcode: text) -> (factor: decimal) hit first
| rule    | upper(trim(postcode))              || factor = |
|---------|------------------------------------||----------|
| City    | starts with "EC", starts with "WC" || 1.4      |
| London  | matches "^(E|N|NW|SE|SW|W)[0-9]"   || 1.25     |
| Islands | starts with "HS", starts with "ZE" || 0.8      |
| else    |                                    || 1        |
end

// Only the driver's own fault counts, and only for five years.
table ClaimsLoading(claims: {Claim}, start: date) -> (loading: decimal) hit first
  var recent: {Claim} = {c for c in claims if c.at_fault and years_between(c.on, start) < 5}
| rule   | card recent | some c in recent satisfies c.cost > 10_000 || loading = |
|--------|-------------|--------------------------------------------||-----------|
| Clean  | 0           |                                            || -10%      |
| Severe |             | Y                                          || 60%       |
| One    | 1           |                                            || 15%       |
| More   | > 1         |                                            || 40%       |
end

table CarPremium(car: Car) -> (premium: decimal)
| rule  | car.value || premium =                                |
|-------|-----------||------------------------------------------|
| Cheap | <= 20_000 || BASE_PREMIUM                             |
| Dear  | > 20_000  || BASE_PREMIUM + (car.value - 20_000) * 1% |

  premium = premium - (car.excess ?? 0) * 5%
end

table Quote(driver: Driver, car: Car, start: date) -> (offer: Offer)
  require years_between(driver.born, start) >= MINIMUM_AGE
  var risk: decimal = AgeFactor(born: driver.born, start: start) * AreaFactor(driver.postcode)
  offer.premium = round_even(CarPremium(car) * risk * (1 + ClaimsLoading(driver.claims, start)), 2)
  offer.tax = floor(offer.premium * TAX_RATE, 2)
  offer.renews = add_months(start, 12)
end

property NoCarIsFree(car: Car): CarPremium(car) >= 370

const SAM = Driver(born: "1990-05-17", postcode: "LS6 2AB", claims: {})

eval Quote(SAM, (value: 12_000, plate: "YA21 KLM"), "2026-02-01")

test AgeFactor("2001-03-01", "2026-02-28") = 1.8
test AgeFactor("2001-03-01", "2026-03-01") = 1
test AgeFactor("2010-01-01", "2026-03-01") fails with out-of-domain
test AreaFactor(" ec1a 1bb") = 1.4
test ClaimsLoading({(on: "2019-06-01", cost: 30_000, at_fault: true)}, "2026-03-01") = -10%
test Quote with "insurance-examples.csv"
