"""Files of sequences. `reader` tells their formats apart."""
