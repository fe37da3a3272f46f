"""The sizing of a 3 kW rotor by Satpathy, Kastha and Kishore.

The paper states neither its number of blades nor its design tip speed ratio. We take three blades, and two ratios: that
at which its Cp peaks, and that which gives Re 250,000 at the tip, as its loop requires. It has no tip or hub loss.

swtopt uses its equations 9 and 10, and its own BEM in place of its steps 7 to 16. In our copy these printed equations
differ from their derivation. V0 is the wind, k the far wake's speed over V0, and G the loading of equation 32. The
rotor turns at ω, and the wake at Ω = (h − 1) ω.

- 9 and 10 need the radius and the chord as fractions of the tip radius, although 8 has r in metres.
- 17 is U = (ω + Ω / 2) r. The first printed term lacks r.
- 34, for G above 1, is k = (G − √(2 G − 1)) / (1 − G). The printed denominator has a factor of 2.
- 36 is dM = ρ π r³ V0 (1 + k) ω (h − 1) dr. It is printed with π³ r.
- 40 has the factor (1 + k)². It is printed as 1 + k², which gives 62.5 % of the torque at k = 1/3.
"""
