"""The weights by which the readings of a user's code are scored. The reading with the lowest score wins.

A score adds up the costs that apply and takes off the credits. A reading that comes within 1 of the best is
its rival. For each weight, tests/usercode/test_weights.py names a program that is misread without it.
"""

# How seldom people mean a name, or a kind of answer, in this way. The plain meaning costs nothing.
NEARLY_PLAIN = 0.1
"""It is the usual meaning, but the name or the answer has others: `p_min` is L, or 1 means yes."""
LESS_USUAL = 0.2
"""People often write so, but another way is commoner: `l` is L, or the weight comes before the value."""
SECONDARY = 0.3
"""It comes to mind second: `fill` is a weight, or a constant is known by its use and not by its name."""
UNCOMMON = 0.5
"""Some people write so: a `price` is a total, or an answer is the weight so far."""
WEAK = 0.7
"""It is only a hint, as `k` is of the capacity. From this cost up, the probes must confirm a name."""
RARE = 1.0
"""Few people write so: `M` is the capacity, or a value lies where the code shows no layout."""
VERY_RARE = 1.5
"""Hardly anyone writes so: an item is a bare number, or a second call records what was taken."""
GUESS = 2.5
"""Nothing says that a number is this one. From this cost up, a reading may clear code but not accuse it."""

# What the code's names and text say about a call.
UNKNOWN_WORD = 0.4
"""A word of the name is not in the vocabulary, as in `truck_capacity`, so the rest may mean less."""
NO_CLUE = 2.0
"""Nothing in the code suggests that this argument holds the items, or that this number is the capacity."""
CONTRARY_NAME = 3.0
"""The name says that it is something else: a `density` is no total, and an `optimum` is no decision."""
OVERRULED = 4.0
"""The call withholds what a plain name or the user's flag asks for."""
WRONG_NUMBER = 1.2
"""A name in the plural gets one item, or a name in the singular gets all of them."""
AGAINST_THE_TEXT = 0.8
"""The code seems to want something else: it divides values by weights, say, but gets unit values."""
UNSUPPLIED = 1.5
"""An argument is taken for a prediction or a limit that neither the setting nor the bound has."""
AGAINST_THE_SETTING = 2.0
"""The call leaves out the setting's prediction, or mixes up its interval and its range."""
OWN_CONVENTION = 1.5
"""Credit: the call and the answer follow okpverify's own convention."""

# What the form of an answer says about it.
INDIRECT = 1.0
"""The decisions are not returned as such, but are found in a variable or worked out from a total."""
SHORT_LIST = 0.7
"""A list with fewer entries than items more likely names the items taken than answers for each."""
ALL_OR_NOTHING = 1.2
"""Where items can be split, a yes may only mean that some amount beside it is not 0."""
NAMED_RESULT = 0.4
"""The name of a part of the result suggests what it holds. That shape is credited, and others charged."""

# What the code does on the probes, under the reading.
NO_ALGORITHM = 3.0
"""It takes next to nothing, takes far too much, or trades at the worst prices, as nobody would intend."""
DEPENDS_ON_CUTS = 3.0
"""It acts otherwise when items are cut into pieces, as it does if totals and unit values are mixed up."""
ILLEGAL_AMOUNT = 2.0
"""It takes what an item does not offer, so the answer is probably in other units."""
LOOKS_AHEAD = 1.5
"""Its answers change with later items, so they may be an offline optimum that is returned beside them."""
FAILS = 1.0
"""It crashes or stops answering part of the way, so the call may be wrong."""
OVERFILLS = 0.5
"""It takes somewhat more than the capacity, so a refusal or a part may have been read as a whole item."""
PREFERS_BETTER = 2.0
"""Credit: it takes a good value where it refuses a poor one, so it has been given the values."""
FILLS_UP = 1.0
"""Credit: it ends close to full, so the capacity and the units are right."""
MEETS_THE_DEADLINE = 0.5
"""Credit: it trades all that is left at the last price, so it has been told when the input ends."""
BORNE_OUT = 1.0
"""Credit: a weight that the code reports agrees with the decisions. A profit that agrees counts twice."""
