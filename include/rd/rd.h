/* The whole of librd. See librd(7). */
#ifndef RD_RD_H
#define RD_RD_H

#include <rd/base.h>
#include <rd/checkpoint.h>
#include <rd/dec.h>
#include <rd/flux.h>
#include <rd/force.h>
#include <rd/mesh.h>
#include <rd/model.h>
#include <rd/monitor.h>
#include <rd/motion.h>
#include <rd/pvd.h>
#include <rd/raster.h>
#include <rd/recovery.h>
#include <rd/residual.h>
#include <rd/scheme.h>
#include <rd/series.h>
#include <rd/space.h>
#include <rd/stepper.h>
#include <rd/team.h>

#endif
