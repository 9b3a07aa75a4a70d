"""Capacitated facility location (CFLP), and the capacitated p-median."""
