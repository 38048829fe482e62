why: "Nothing gives cold today, so the reference cannot work. The front does not depend on it: 12 × 8760 × 0.2 + 8 × 20 = 21,184. It must be written, with a note that names the carrier that today lacks."
outcome: solved
optimum: {cost: 21184}
warns: true
mentions: [today, cold]
