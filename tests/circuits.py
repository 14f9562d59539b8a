"""The three circuits of the 2011 paper, rebuilt from its equations."""

TWO_MESHES = """
V1 1 0 e1
R1 1 2 R1
L1 2 3 L1 order=beta1
C1 3 m C1 order=alpha1
R3 m 0 R3
V2 4 m e2
R2 4 5 R2
L2 5 6 L2 order=beta2
C2 6 0 C2 order=alpha2
"""
SERIES = "V1 1 0 e\nR1 1 2 R\nL1 2 3 L order=beta\nC1 3 0 C order=alpha"
LEAKY = "V1 1 0 e\nR1 1 2 R1\nL1 2 3 L order=beta\nC1 3 0 C order=alpha\nR2 3 0 R2"
