"""Input decks for CalculiX. Abaqus also reads the material cards."""
