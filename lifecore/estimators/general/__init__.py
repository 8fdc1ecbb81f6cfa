"""The search for a law with no coordinates of its own, and why it may have no estimate.

Its likelihood is written in the links of its parameters (``surface.py``), freed of the unit of time
if that can be done (``scaling.py``). ``exploration.py`` climbs it from scattered starts. The best
point must then prove to be a maximum. If it is not, ``verdicts.py`` finds out why, with
``redundancy.py``, ``ridges.py`` and ``spikes.py``, and ``messages.py`` words the reason.

link
    A parameter on a scale that covers the whole line, such as its log.
isolated
    Said of a peak from which every profile falls on both sides. Only such a peak is an estimate.
ridge
    A path along which a profile does not fall. It may run off toward a law outside the family.
frontier
    The size past which a coordinate has probably run off along a ridge.
spike
    A density that grows without bound at one failure time, and takes the likelihood with it. A law
    that is well on the way there is a *needle*.
"""
