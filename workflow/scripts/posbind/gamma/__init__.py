"""The Doppler-broadened line of the two annihilation photons."""
