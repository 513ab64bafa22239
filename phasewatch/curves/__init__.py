"""Operating curves: error rate against delay, for the models of Marano and Sayed (2022)."""
