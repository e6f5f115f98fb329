// The built page, used as a person would. The parts share one browser.

import "./typing";
import "./reading";
import "./saving";
import "./storing";
import "./running";
import "./debugging";
