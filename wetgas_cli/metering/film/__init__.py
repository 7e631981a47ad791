"""A physical venturi model: gas, droplets and a wall film, marched from tap to tap."""
