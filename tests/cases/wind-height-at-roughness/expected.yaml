why: "The logarithmic profile divides by ln(wind_height ÷ roughness), which is 0 here, so no wind at the hub follows from this input. It should be refused with the keys that clash."
outcome: refused
mentions: [roughness]
