from inspections.kinds.through_wall import ThroughWall

KIND = ThroughWall()
